"""Successive defaults share one cap on the haircut of a member's gains (Annex 5-1 VII).

A default succeeds another in its service if that one had no final allocation when it was opened.
"""

from decimal import Decimal

from django.db.models import Min, Sum

from cases.models import Case
from losses.models import Allocation, Line
from rulebooks.losses import Step


def defaults_before(case: Case) -> list[Case]:
    """The unbroken run of defaults that this one succeeds."""
    earlier = Case.objects.permanent_defaults().filter(service=case.service_id, pk__lt=case.pk)
    run: list[Case] = []
    began = case.opened_at
    for each in earlier.annotate(ended=Min("allocations__finality__made_at")).order_by("-pk"):
        if each.ended is None or each.ended > began:
            run.append(each)
            began = each.opened_at
    return run


def has_haircut(allocation: Allocation) -> bool:
    return allocation.lines.filter(step=Step.GAINS_HAIRCUT).exists()


def earlier_haircuts(case: Case) -> dict[str, Decimal]:
    """By account number, from the final allocations of those defaults."""
    finals = Allocation.objects.filter(case__in=defaults_before(case), finality__isnull=False)
    in_force = finals.order_by("case_id", "-version").distinct("case_id").values("pk")
    lines = Line.objects.filter(allocation__in=in_force, step=Step.GAINS_HAIRCUT)
    return dict(lines.order_by().values_list("payer").annotate(Sum("amount")))
