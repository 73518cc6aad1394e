"""Successive defaults share one cap on the haircut of a member's gains (Annex 5-1 VII).

A default succeeds another in its service if that one had no final allocation when it became
permanent.
"""

from datetime import datetime
from decimal import Decimal

from django.db.models import Min, QuerySet, Sum

from cases.models import Case
from losses.models import Allocation, Line
from rulebooks.losses import Step


def _defaults(case: Case) -> QuerySet[Case]:
    """An operational default takes its place in the order only when it becomes permanent."""
    defaults = Case.objects.permanent_defaults().filter(service=case.service_id)
    return defaults.order_by("permanent_at")


def _began(case: Case) -> datetime:
    return case.permanent_at or case.opened_at


def defaults_after(case: Case) -> QuerySet[Case]:
    return _defaults(case).filter(permanent_at__gt=_began(case))


def defaults_before(case: Case) -> list[Case]:
    """The unbroken run of defaults that this one succeeds."""
    earlier = _defaults(case).filter(permanent_at__lt=_began(case)).reverse()
    run: list[Case] = []
    began = _began(case)
    for each in earlier.annotate(ended=Min("allocations__finality__made_at")):
        if each.ended is None or each.ended > began:
            run.append(each)
            began = _began(each)
    return run


def has_haircut(allocation: Allocation) -> bool:
    return allocation.lines.filter(step=Step.GAINS_HAIRCUT).exists()


def earlier_haircuts(case: Case) -> dict[str, Decimal]:
    """By account number, from the final allocations of those defaults."""
    finals = Allocation.objects.filter(case__in=defaults_before(case), finality__isnull=False)
    in_force = finals.order_by("case_id", "-version").distinct("case_id").values("pk")
    lines = Line.objects.filter(allocation__in=in_force, step=Step.GAINS_HAIRCUT)
    return dict(lines.order_by().values_list("payer").annotate(Sum("amount")))
