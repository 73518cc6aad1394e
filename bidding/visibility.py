"""Who sees what of the bids, by role and phase. Pages and the API get bids from here alone.

Each function hands out plain records that hold only what its caller may see, and writes the look
into the audit trail. The table is in docs/promises.md.
"""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.models import Bid, Lot, Phase, Round
from bidding.progress import Progress, progress_of, standing_bids
from bidding.receipts import Receipt, open_receipt
from bidding.steps import require_phase
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from groundwork.roles import AUDITORS, MEMBERS, OVERSEERS, REVIEWERS, require_role
from members.models import Member, User
from oversight import audit

SAW_OWN = Phrase("look.own_bids", gettext_noop("Looked at the institution's own bids on %(lot)s."))
SAW_RANKING = Phrase(
    "look.ranking", gettext_noop("Looked at the ranking of %(lot)s, under pseudonyms.")
)
SAW_NAMES = Phrase("look.names", gettext_noop("Looked at the ranking of %(lot)s, with names."))
SAW_HISTORY = Phrase("look.history", gettext_noop("Looked at every bid received on %(lot)s."))


@dataclass(frozen=True)
class Entry:
    """A bid in a lot's history."""

    receipt: Receipt
    stands: bool


@dataclass(frozen=True)
class Ranked:
    rank: int
    pseudonym: str
    price: Decimal
    difference: Decimal
    accepted: bool
    member: Member | None


@dataclass(frozen=True)
class LotSummary:
    """A lot in a list. A member learns of its own bid and award; the CCP's side, of the count."""

    id: int
    portfolio: str
    attempt: int
    outcome: Lot.Outcome | None
    next_round_at: datetime | None
    bid_count: int | None
    has_bid: bool | None
    won: bool | None


def record_look(phrase: Phrase, user: User, lot: Lot) -> None:
    audit.record_look(phrase(lot=lot), actor=user, case_id=lot.round.case_id)


def _history(bids: QuerySet[Bid]) -> list[Entry]:
    """Newest first."""
    received = list(bids.select_related("member", "sender"))
    last = {bid.member_id: bid for bid in received}
    return [
        Entry(open_receipt(bid), last[bid.member_id] is bid and bid.kind == Bid.Kind.BID)
        for bid in reversed(received)
    ]


def own_bids(user: User, lot: Lot) -> list[Entry]:
    require_role(user, MEMBERS)
    if entries := _history(lot.bids.filter(member=user.institution)):
        record_look(SAW_OWN, user, lot)
    return entries


def own_bid(user: User, reference: UUID) -> Entry:
    bid = get_object_or_404(Bid, reference=reference, member=user.institution)
    return next(entry for entry in own_bids(user, bid.lot) if entry.receipt.bid == bid)


def all_bids(user: User, lot: Lot) -> list[Entry]:
    require_role(user, AUDITORS)
    if not lot.outcome:
        raise OutOfOrder("lot_undecided", _("The bids show with names once the lot is decided."))
    record_look(SAW_HISTORY, user, lot)
    return _history(lot.bids.all())


def ranking(user: User, lot: Lot) -> list[Ranked]:
    require_role(user, REVIEWERS)
    rule = _("Prices show once the round is unsealed.")
    require_phase(lot.round, Phase.UNSEALED, Phase.DECIDED, rule=rule)
    named = user.oversees and bool(lot.outcome)
    record_look(SAW_NAMES if named else SAW_RANKING, user, lot)
    accepted = set(lot.awards.values_list("ranked", flat=True))
    return [
        Ranked(
            rank=row.rank,
            pseudonym=row.pseudonym,
            price=row.price,
            difference=row.price - lot.valuation.value,
            accepted=row.pk in accepted,
            member=row.bid.member if named else None,
        )
        for row in (lot.ranking.select_related("bid__member") if named else lot.ranking.all())
    ]


def who_has_bid(user: User, round: Round) -> Progress:
    require_role(user, OVERSEERS)
    return progress_of(round)


def lot_summaries(user: User, round: Round) -> list[LotSummary]:
    own = {"member": user.member_id} if user.member_id else {}
    standing = [lot for lot, _member in standing_bids(Bid.objects.filter(lot__round=round, **own))]
    won = set(round.lots.filter(awards__member=user.member_id).values_list("pk", flat=True))
    return [
        LotSummary(
            id=lot.pk,
            portfolio=lot.portfolio.name,
            attempt=lot.attempt,
            outcome=Lot.Outcome(lot.outcome) if lot.outcome else None,
            next_round_at=lot.next_round_at,
            bid_count=None if own else standing.count(lot.pk),
            has_bid=lot.pk in standing if own else None,
            won=lot.pk in won if own else None,
        )
        for lot in round.lots.all()
    ]


def lot_summary(user: User, lot: Lot) -> LotSummary:
    return next(summary for summary in lot_summaries(user, lot.round) if summary.id == lot.pk)


def closing_record(user: User, round: Round) -> dict[str, Any]:
    """It tells how many bids there were, which bidders learn only when no bid can follow."""
    phases = [Phase.DECIDED, *([] if user.member_id else [Phase.UNSEALED])]
    require_phase(round, *phases, rule=_("The closing record is not available yet."))
    assert round.closing_record is not None
    return round.closing_record
