"""Who sees what of the bids, by role and phase. Pages and the API get bids from here alone.

Each function hands out plain records that hold only what its caller may see, and writes the look
into the audit trail. The table is in docs/promises.md.
"""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.awarding import Allotment, allot, award_to
from bidding.drafts import open_draft
from bidding.models import Award, Bid, Draft, Lot, Phase, Round
from bidding.prices import Commitment
from bidding.progress import Progress, progress_of
from bidding.receipts import Receipt, open_receipt
from bidding.selectors import draft_for
from bidding.signals import taking_part
from bidding.standing import bidders_on, standing
from bidding.steps import require_phase
from cases.models import Case
from cases.selectors import members_in_default
from groundwork.phrases import Phrase
from groundwork.refusals import NotPermitted, OutOfOrder
from groundwork.roles import AUDITORS, MEMBERS, OVERSEERS, REVIEWERS, Role, require_role
from members.models import Member, User
from oversight import audit
from portfolios.quotes import fair_price

SAW_OWN = Phrase("look.own_bids", gettext_noop("Looked at the institution's own bids on %(lot)s."))
SAW_DRAFT = Phrase("look.draft", gettext_noop("Looked at unconfirmed bids in %(round)s."))
SAW_RANKING = Phrase(
    "look.ranking", gettext_noop("Looked at the ranking of %(lot)s, under pseudonyms.")
)
SAW_NAMES = Phrase("look.names", gettext_noop("Looked at the ranking of %(lot)s, with names."))
SAW_HISTORY = Phrase("look.history", gettext_noop("Looked at every bid received on %(lot)s."))
SAW_RESULT = Phrase(
    "look.result", gettext_noop("Looked at the result of %(lot)s, as its applicant.")
)


@dataclass(frozen=True)
class Entry:
    """A bid in a lot's history."""

    receipt: Receipt
    stands: bool
    award: Award | None


@dataclass(frozen=True)
class OpenDraft:
    draft: Draft
    commitment: Commitment


@dataclass(frozen=True)
class Ranked:
    rank: int
    pseudonym: str
    price: Decimal
    volume: int
    difference: Decimal
    accepted: bool
    # Until the decision, what the lot's method would give it.
    awarded: int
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


@dataclass(frozen=True)
class Sale:
    member: Member
    price: Decimal
    volume: int
    amount: Decimal

    @property
    def payable(self) -> Decimal:
        return abs(self.amount)


@dataclass(frozen=True)
class Result:
    """One way in which a lot sells. `key` names it, so that an applicant confirms what it saw."""

    key: str
    sales: list[Sale]


def record_look(phrase: Phrase, user: User, lot: Lot) -> None:
    audit.record_look(phrase(lot=lot), actor=user, case_id=lot.round.case_id)


def _history(lot: Lot, bids: QuerySet[Bid]) -> list[Entry]:
    """Newest first."""
    received = list(bids.select_related("member", "sender", "confirmer"))
    stands = set(standing(lot, received))
    awards = {award.ranked.bid_id: award for award in lot.awards.select_related("ranked")}
    return [
        Entry(open_receipt(bid), bid in stands, awards.get(bid.pk)) for bid in reversed(received)
    ]


def own_bids(user: User, lot: Lot) -> list[Entry]:
    require_role(user, MEMBERS)
    if entries := _history(lot, lot.bids.filter(member=user.institution)):
        record_look(SAW_OWN, user, lot)
    return entries


def own_bid(user: User, reference: UUID) -> Entry:
    bid = get_object_or_404(Bid, reference=reference, member=user.institution)
    return next(entry for entry in own_bids(user, bid.lot) if entry.receipt.bid == bid)


def own_draft(user: User, reference: UUID) -> OpenDraft:
    draft = draft_for(user, reference)
    audit.record_look(SAW_DRAFT(round=draft.round), actor=user, case_id=draft.round.case_id)
    return OpenDraft(draft, Commitment(open_draft(draft)[0]))


def all_bids(user: User, lot: Lot) -> list[Entry]:
    require_role(user, AUDITORS)
    if not lot.outcome:
        raise OutOfOrder("lot_undecided", _("The bids show with names once the lot is decided."))
    record_look(SAW_HISTORY, user, lot)
    return _history(lot, lot.bids.all())


def ranking(user: User, lot: Lot) -> list[Ranked]:
    require_role(user, REVIEWERS)
    rule = _("Prices show once the round is unsealed.")
    require_phase(lot.round, Phase.UNSEALED, Phase.DECIDED, rule=rule)
    if user.role == Role.STAFF and not lot.outcome:
        # An officer who knows one bidder's price could tell its pseudonym.
        taking_part.send(Round, round=lot.round, actor=user)
    named = user.oversees and bool(lot.outcome)
    record_look(SAW_NAMES if named else SAW_RANKING, user, lot)
    awards = lot.awards.all() if lot.outcome else allot(lot).awards
    awarded, fair = {award.ranked_id: award.volume for award in awards}, fair_price(lot.valuation)
    return [
        Ranked(
            rank=row.rank,
            pseudonym=row.pseudonym,
            price=row.price,
            volume=row.volume,
            difference=row.price - fair,
            accepted=bool(lot.outcome) and row.pk in awarded,
            awarded=awarded.get(row.pk, 0),
            member=row.bid.member if named else None,
        )
        for row in (lot.ranking.select_related("bid__member") if named else lot.ranking.all())
    ]


def confirmable(lot: Lot) -> dict[str, Allotment]:
    """What an applicant may confirm, by key. For services only: it holds whole bids.

    A clearing member gets the winner (Annex 14), and a linked CCP each valid bid (Art. 45(iv)2).
    """
    case = lot.round.case
    if case.kind == Case.Kind.LINKED:
        valid = lot.ranking.exclude(bid__member__in=members_in_default(case.service))
        ways = [Allotment(lot, [award_to(row, lot, row.price, 1)]) for row in valid]
    else:
        ways = [] if lot.portfolio.is_collateral else [allot(lot)]
    return {_key(way): way for way in ways if way.awards}


def _key(way: Allotment) -> str:
    return hashlib.sha256(f"{way.lot.pk} {way.outline}".encode()).hexdigest()[:16]


def applicants_results(user: User, lot: Lot) -> list[Result]:
    """Nothing while the bids are sealed, then what it has to confirm, then what was sold."""
    case = lot.round.case
    if not (case.is_assisted and user.member_id == case.defaulter_id):
        raise NotPermitted("not_the_applicant", _("Only the applicant can do that."))
    if lot.outcome:
        awards = list(lot.awards.select_related("member", "ranked").order_by("ranked__rank"))
        ways = [Allotment(lot, awards)] if awards else []
    else:
        ways = list(confirmable(lot).values())
    if ways:
        record_look(SAW_RESULT, user, lot)
    return [
        Result(_key(way), [Sale(a.member, a.price, a.volume, a.amount) for a in way.awards])
        for way in ways
    ]


def who_has_bid(user: User, round: Round) -> Progress:
    require_role(user, OVERSEERS)
    return progress_of(round)


def lot_summaries(user: User, round: Round) -> list[LotSummary]:
    lots, own = list(round.lots.all()), user.member_id
    bidders = bidders_on(lots, member_id=own)
    won = set(round.lots.filter(awards__member=user.member_id).values_list("pk", flat=True))
    return [
        LotSummary(
            id=lot.pk,
            portfolio=lot.portfolio.name,
            attempt=lot.attempt,
            outcome=Lot.Outcome(lot.outcome) if lot.outcome else None,
            next_round_at=lot.next_round_at,
            bid_count=None if own else len(bidders[lot.pk]),
            has_bid=bool(bidders[lot.pk]) if own else None,
            won=lot.pk in won if own else None,
        )
        for lot in lots
    ]


def lot_summary(user: User, lot: Lot) -> LotSummary:
    return next(summary for summary in lot_summaries(user, lot.round) if summary.id == lot.pk)


def closing_record(user: User, round: Round) -> dict[str, Any]:
    """It tells how many bids there were, which bidders learn only when no bid can follow."""
    phases = [Phase.DECIDED, *([] if user.member_id else [Phase.UNSEALED])]
    require_phase(round, *phases, rule=_("The closing record is not available yet."))
    assert round.closing_record is not None
    return round.closing_record
