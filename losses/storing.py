"""Storing an allocation: its lines, a statement for each member, and the notices of it."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import connection
from django.urls import reverse
from django.utils.translation import gettext_noop

from cases.models import ZERO
from groundwork.phrases import Phrase
from losses.models import Allocation, AllocationJob, Line, Statement
from losses.waterfall import tier_totals
from members.notices import notify
from oversight import audit
from rulebooks import losses

STORED = Phrase(
    "allocation.stored",
    gettext_noop("Stored allocation version %(version)s, of a loss of %(loss)s."),
)
ISSUED = Phrase(
    "notice.statement",
    gettext_noop("Your loss statement for case %(case)s is ready (version %(version)s)."),
)
ISSUED_PROVISIONALLY = Phrase(
    "notice.provisional_statement",
    gettext_noop("A provisional loss statement for case %(case)s is ready (version %(version)s)."),
)


def store_allocation(job: AllocationJob, result: losses.Allocation) -> Allocation:
    assert job.input is not None
    allocation = Allocation.objects.create(
        job=job,
        case_id=job.case_id,
        version=job.version,
        rulebook=result.rulebook,
        rulebook_version=result.version,
        input=job.input,
        estimated=job.estimated,
        tiers=tier_totals(result),
        total_loss=result.total_loss,
        uncovered=result.uncovered,
    )
    _copy_lines(allocation, result)
    statements = Statement.objects.bulk_create(_statements(allocation, result), batch_size=100)
    # A job that was delayed, or run again, may finish after the one that replaces it.
    if not job.case.allocations.filter(version__gt=job.version).exists():
        issued = ISSUED_PROVISIONALLY if allocation.provisional else ISSUED
        notify(
            [statement.member_id for statement in statements],
            issued(case=job.case, version=job.version),
            link=reverse("statements"),
        )
    audit.record(
        STORED(version=job.version, loss=result.total_loss), actor=None, case_id=job.case_id
    )
    return allocation


def _copy_lines(allocation: Allocation, result: losses.Allocation) -> None:
    """COPY, because a large case has hundreds of thousands of lines."""
    command = (
        f"COPY {Line._meta.db_table} (allocation_id, tier, payer, portfolio, step, amount) "
        "FROM STDIN"
    )
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(command) as copy,
    ):
        for line in result.lines:
            copy.write_row(
                (
                    allocation.pk,
                    str(line.tier),
                    line.payer,
                    line.portfolio,
                    str(line.step),
                    line.amount,
                )
            )


def _statements(allocation: Allocation, result: losses.Allocation) -> list[Statement]:
    charges: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in result.lines:
        charges[line.payer] += line.amount
    return [
        Statement(
            allocation=allocation,
            member_id=member_id,
            charge=charges[code],
            standings=[_standing(result, code, row) for row in allocation.input["portfolios"]],
        )
        for member_id, code in allocation.case.survivors.values_list("member", "member__code")
    ]


def _standing(result: losses.Allocation, code: str, portfolio: dict[str, Any]) -> dict[str, Any]:
    """No loss and no class's total: with those, a member could work out another's bid."""
    standing = result.standing(code, portfolio["id"])
    sold = portfolio["winning_price"] is not None
    return {
        "portfolio": portfolio["id"],
        "winning_price": portfolio["winning_price"],
        "bid": portfolio["bids"].get(code),
        "bidder_class": standing.bidder_class if sold else None,
        "gap": None if standing.gap is None else str(standing.gap),
        "fund_pool": str(standing.fund_pool),
        "supplementary_pool": str(standing.supplementary_pool),
    }
