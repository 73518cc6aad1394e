"""Storing an allocation: its lines, a statement for each member, and the notices of it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db import connection
from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext_noop
from psycopg.types.json import Jsonb

from cases.models import ZERO, Survivor
from groundwork.phrases import Phrase
from losses.finality import corrected_by
from losses.models import Allocation, AllocationJob, Line, Statement
from losses.shares import BY_INPUT, told_totals
from losses.statements import NO_STANDING
from losses.waterfall import charges_by_payer, tier_totals
from members.notices import notify
from oversight import audit
from rulebooks import losses
from rulebooks.money import from_fen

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
    survivors = list(job.case.survivors.select_related("member"))
    allocation = Allocation.objects.create(
        job=job,
        case_id=job.case_id,
        version=job.version,
        rulebook=result.rulebook,
        rulebook_version=result.version,
        input=job.input,
        estimated=job.estimated,
        tiers=tier_totals(result),
        shares=_shares(result, job.notes, survivors),
        returned={client: str(amount) for client, amount in result.returned.items()},
        total_loss=result.total_loss,
        uncovered=result.uncovered,
    )
    lines = (
        (allocation.pk, str(line.tier), line.payer, line.portfolio, str(line.step), line.amount)
        for line in result.lines
    )
    _copy(Line, "allocation_id, tier, payer, portfolio, step, amount", lines)
    statements = _statements(allocation, result, job.notes, survivors)
    _copy(Statement, "allocation_id, member_id, charge, standings, figures", statements)
    # A job that was delayed, or run again, may finish after the one that replaces it.
    replaced = job.case.allocations.filter(version__gt=job.version).exists()
    if not replaced and not corrected_by(allocation):
        issued = ISSUED_PROVISIONALLY if allocation.provisional else ISSUED
        notify(
            [row.member_id for row in survivors],
            issued(case=job.case, version=job.version),
            link=reverse("statements"),
        )
    audit.record(
        STORED(version=job.version, loss=result.total_loss), actor=None, case_id=job.case_id
    )
    return allocation


def _copy(model: type[Model], columns: str, rows: Iterable[Sequence[object]]) -> None:
    """A large case has hundreds of thousands of lines and standings. `rows` may make no query."""
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)


def _gains(inputs: dict[str, Any]) -> Decimal:
    return sum((max(Decimal(gain), ZERO) for gain in inputs.get("gains", {}).values()), ZERO)


def _shares(
    result: losses.Allocation, notes: dict[str, Any], survivors: Sequence[Survivor]
) -> dict[str, Any]:
    inputs = notes["members"]
    weights = {
        "fund": {row.member.code: row.fund for row in survivors},
        "gains": {code: _gains(own) for code, own in inputs.items()},
    }
    for key in BY_INPUT.values():
        weights[key] = {code: Decimal(own[key]) for code, own in inputs.items() if key in own}
    days = result.distribution.days if result.distribution else ()
    return {
        "risks": {part["id"]: part["risk"] for part in notes["parts"]},
        "steps": told_totals(result, weights),
        "days": [[each.day, str(each.uncovered_loss), str(each.total_weight)] for each in days],
    }


def _statements(
    allocation: Allocation,
    result: losses.Allocation,
    notes: dict[str, Any],
    survivors: Sequence[Survivor],
) -> Iterator[Sequence[object]]:
    charges = charges_by_payer(result)
    given_back: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in result.reimbursements:
        given_back[line.payer] += line.amount
    days = result.distribution.days if result.distribution else ()
    for row in survivors:
        code = row.member.code
        inputs, accounts = notes["members"].get(code, {}), result.haircut_by_account.get(code, {})
        standings = [_standing(result, code, part) for part in notes["parts"]]
        figures = {
            "fund": str(row.fund),
            "supplementary": str(row.supplementary),
            "gains": str(_gains(inputs)),
            "inputs": inputs,
            "given_back": str(given_back[code]),
            "haircut_by_account": {name: str(amount) for name, amount in accounts.items()},
            "left": [
                [portfolio, str(step), str(from_fen(left[code]))]
                for (portfolio, step), left in result.remaining.items()
                if left.get(code)
            ],
            "days": [[d.day, str(d.adjustments[code])] for d in days if code in d.adjustments],
        }
        yield allocation.pk, row.member_id, charges[code], Jsonb(standings), Jsonb(figures)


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
