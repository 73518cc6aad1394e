"""Storing an allocation: its lines, a statement for each member, and the notices of it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import connection
from django.urls import reverse
from django.utils.translation import gettext_noop

from cases.models import ZERO
from groundwork.phrases import Phrase
from losses.finality import corrected_by
from losses.models import Allocation, AllocationJob, Line, Statement
from losses.shares import told_totals
from losses.statements import NO_STANDING
from losses.waterfall import charges_by_payer, tier_totals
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
    assert job.notes is not None
    allocation = Allocation.objects.create(
        job=job,
        case_id=job.case_id,
        version=job.version,
        rulebook=result.rulebook,
        rulebook_version=result.version,
        input=job.input,
        estimated=job.estimated,
        tiers=tier_totals(result),
        shares=_shares(job, result, job.notes),
        total_loss=result.total_loss,
        uncovered=result.uncovered,
    )
    _copy_lines(allocation, result)
    statements = Statement.objects.bulk_create(
        _statements(allocation, result, job.notes), batch_size=100
    )
    # A job that was delayed, or run again, may finish after the one that replaces it.
    replaced = job.case.allocations.filter(version__gt=job.version).exists()
    if not replaced and not corrected_by(allocation):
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


def _gains(inputs: dict[str, Any]) -> Decimal:
    return sum((max(Decimal(gain), ZERO) for gain in inputs.get("gains", {}).values()), ZERO)


def _shares(job: AllocationJob, result: losses.Allocation, notes: dict[str, Any]) -> dict[str, Any]:
    funds = dict(job.case.survivors.values_list("member__code", "fund"))
    gains = {code: _gains(inputs) for code, inputs in notes["members"].items()}
    return {
        "risks": {part["id"]: part["risk"] for part in notes["parts"]},
        "steps": told_totals(result, funds, gains),
    }


def _statements(
    allocation: Allocation, result: losses.Allocation, notes: dict[str, Any]
) -> Iterator[Statement]:
    charges = charges_by_payer(result)
    given_back: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in result.reimbursements:
        given_back[line.payer] += line.amount
    days = result.distribution.days if result.distribution else ()
    for row in allocation.case.survivors.select_related("member"):
        code = row.member.code
        inputs, accounts = notes["members"].get(code, {}), result.haircut_by_account.get(code, {})
        yield Statement(
            allocation=allocation,
            member=row.member,
            charge=charges[code],
            standings=[_standing(result, code, part) for part in notes["parts"]],
            figures={
                "fund": str(row.fund),
                "supplementary": str(row.supplementary),
                "gains": str(_gains(inputs)),
                "inputs": inputs,
                "given_back": str(given_back[code]),
                "haircut_by_account": {name: str(amount) for name, amount in accounts.items()},
                "days": [[d.day, str(d.adjustments[code])] for d in days if code in d.adjustments],
            },
        )


def _standing(result: losses.Allocation, code: str, part: dict[str, Any]) -> dict[str, Any]:
    """Prices are as they were bid. There is no loss: with it, a member could work out a bid."""
    row = {
        "portfolio": part["id"],
        "quote": part["quote"],
        "winning_price": part["winning_price"],
        "bid": part["bids"].get(code),
    }
    if part["id"] not in result.classes:
        return NO_STANDING | row
    standing = result.standing(code, part["id"])
    return row | {
        "bidder_class": standing.bidder_class if part["decided"] else None,
        "gap": None if standing.gap is None else str(standing.gap),
        "fund_pool": str(standing.fund_pool),
        "supplementary_pool": str(standing.supplementary_pool),
    }
