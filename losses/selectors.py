from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_noop

from cases.models import ZERO
from cases.selectors import cases_for
from groundwork.phrases import Phrase
from groundwork.roles import OVERSEERS, require_role
from losses.models import Allocation, AllocationJob, Line, Statement
from members.models import User
from oversight import audit

SAW_STATEMENT = Phrase(
    "look.statement",
    gettext_noop("Looked at the statement of %(member)s, version %(version)s, with its bids."),
)
SAW_INPUT = Phrase(
    "look.allocation_input",
    gettext_noop("Downloaded the input of allocation version %(version)s, with its bids."),
)


def _replaced(prefix: str = "") -> Exists:
    case, version = OuterRef(f"{prefix}case"), OuterRef(f"{prefix}version")
    return Exists(Allocation.objects.filter(case=case, version__gt=version))


def jobs_for(user: User) -> QuerySet[AllocationJob]:
    require_role(user, OVERSEERS)
    jobs = AllocationJob.objects.filter(case__in=cases_for(user)).annotate(replaced=_replaced())
    return jobs.select_related("allocation", "case").defer("input", "allocation__input")


def allocation_for(user: User, allocation_id: int) -> Allocation:
    require_role(user, OVERSEERS)
    allocations = Allocation.objects.annotate(replaced=_replaced()).select_related(
        "case__defaulter"
    )
    return get_object_or_404(allocations.defer("input"), pk=allocation_id)


def input_of(user: User, allocation: Allocation) -> dict[str, Any]:
    look = SAW_INPUT(version=allocation.version)
    audit.record_look(look, actor=user, case_id=allocation.case_id)
    return allocation.input


def statements_for(user: User) -> QuerySet[Statement]:
    statements = (
        Statement.objects.annotate(replaced=_replaced("allocation__"))
        .select_related("member", "allocation__case__defaulter", "allocation__case__service")
        .defer("standings", "allocation__input")
    )
    return statements if user.oversees else statements.filter(member=user.institution)


def statement_is_coming(user: User) -> bool:
    jobs = AllocationJob.objects.filter(case__survivors__member=user.institution)
    return jobs.filter(state__in=AllocationJob.OWED).exists()


@dataclass(frozen=True)
class Section:
    """A member's standing in one portfolio, and what it was charged there."""

    standing: dict[str, Any]
    lines: list[Line]

    @property
    def charge(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)


def read_statement(user: User, statement_id: int) -> tuple[Statement, list[Section]]:
    statement = get_object_or_404(statements_for(user), pk=statement_id)
    allocation = statement.allocation
    look = SAW_STATEMENT(member=statement.member, version=allocation.version)
    audit.record_look(look, actor=user, case_id=allocation.case_id)
    lines = defaultdict(list)
    for line in allocation.lines.filter(payer=statement.member.code):
        lines[line.portfolio].append(line)
    return statement, [Section(row, lines[row["portfolio"]]) for row in statement.standings]
