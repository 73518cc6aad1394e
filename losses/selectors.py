from collections.abc import Iterable
from typing import Any, TypeVar

from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    F,
    Model,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
)
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Survivor
from cases.selectors import cases_for
from groundwork.phrases import Phrase
from groundwork.roles import OVERSEERS, require_role
from losses.models import Allocation, AllocationJob, Finality, Recovery, Statement
from members.models import Member, User
from oversight import audit
from rulebooks.fields import CCP, DEFAULTER

Row = TypeVar("Row", bound=Model)

SAW_INPUT = Phrase(
    "look.allocation_input",
    gettext_noop("Downloaded the input of allocation version %(version)s, with its bids."),
)


def _versions(case: str, version: str) -> dict[str, Exists]:
    """How a version stands to the others of its case."""
    others = Allocation.objects.filter(case=OuterRef(case))
    finals = others.filter(finality__isnull=False)
    return {
        "later": Exists(others.filter(version__gt=OuterRef(version))),
        "later_final": Exists(finals.filter(version__gt=OuterRef(version))),
        "final": Exists(finals.filter(version=OuterRef(version))),
        "correction": Exists(finals.filter(version__lt=OuterRef(version))),
    }


def _with_status(rows: QuerySet[Row], prefix: str = "") -> QuerySet[Row]:
    """A final version stands until a later one is final too."""
    replaced = Q(later_final=True) | Q(later=True, final=False)
    return rows.annotate(**_versions(f"{prefix}case", f"{prefix}version")).annotate(
        replaced=ExpressionWrapper(replaced, BooleanField())
    )


def jobs_for(user: User) -> QuerySet[AllocationJob]:
    require_role(user, OVERSEERS)
    jobs = _with_status(AllocationJob.objects.filter(case__in=cases_for(user)))
    return jobs.select_related("allocation", "case").defer(
        "input", "notes", "allocation__input", "allocation__shares"
    )


def allocation_for(user: User, allocation_id: int) -> Allocation:
    require_role(user, OVERSEERS)
    allocations = _with_status(Allocation.objects.select_related("case__defaulter"))
    return get_object_or_404(allocations.defer("input", "shares"), pk=allocation_id)


def input_of(user: User, allocation: Allocation) -> dict[str, Any]:
    look = SAW_INPUT(version=allocation.version)
    audit.record_look(look, actor=user, case_id=allocation.case_id)
    return allocation.input


def statements_for(user: User) -> QuerySet[Statement]:
    """`previous_charge` is that of the final version which a correction corrects."""
    previous = Statement.objects.filter(
        member=OuterRef("member"),
        allocation__case=OuterRef("allocation__case"),
        allocation__version__lt=OuterRef("allocation__version"),
        allocation__finality__isnull=False,
    ).order_by("-allocation__version")
    statements = (
        _with_status(Statement.objects.all(), "allocation__")
        .annotate(previous_charge=Subquery(previous.values("charge")[:1]))
        .annotate(difference=F("charge") - F("previous_charge"))
        .select_related("member", "allocation__case__defaulter", "allocation__case__service")
        .defer("standings", "figures", "allocation__input", "allocation__shares")
    )
    if user.oversees:
        return statements
    return statements.filter(Q(final=True) | Q(correction=False), member=user.institution)


def statement_is_coming(user: User) -> bool:
    jobs = AllocationJob.objects.filter(
        case__survivors__member=user.institution, state__in=AllocationJob.OWED
    )
    return jobs.exclude(case__in=Finality.objects.values("allocation__case")).exists()


def recoveries_for(user: User) -> QuerySet[Recovery]:
    require_role(user, OVERSEERS)
    return Recovery.objects.select_related("defaulter").defer("input")


def payer_names(case_ids: Iterable[int]) -> dict[str, str]:
    members = Member.objects.filter(
        pk__in=Survivor.objects.filter(case__in=case_ids).values("member")
    )
    return {each.code: str(each) for each in members} | {DEFAULTER: _("Defaulter"), CCP: _("CCP")}
