"""The one path by which bids and withdrawals are taken (promises 1 and 2).

Whether they come from a form, the API, a file, a colleague's confirmation or an emergency form,
they pass the same lock, the same checks and `_store`. It needs PostgreSQL and nothing else.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding import admission
from bidding.drafts import open_draft, seal_draft
from bidding.locks import Turn, take_turn
from bidding.models import Bid, Draft, Lot, Round
from bidding.offers import Offer, check_terms
from bidding.prices import Reading
from bidding.receipts import Receipt, open_receipt, seal_and_sign
from bidding.standing import received_from, standing
from cases.services import record_figures, take_case
from groundwork import live, prepared
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import BIDDERS, STAFF, require_role
from members.models import Member, User
from oversight import audit

TAKEN = {
    Bid.Kind.BID: Phrase("bid.placed", gettext_noop("%(member)s bid on %(lot)s. Receipt %(bid)s.")),
    Bid.Kind.WITHDRAWAL: Phrase(
        "bid.withdrawn", gettext_noop("%(member)s withdrew its bid on %(lot)s. Receipt %(bid)s.")
    ),
}
DRAFTED = Phrase(
    "draft.made", gettext_noop("Drafted bids in %(round)s, for a colleague to confirm.")
)
DISCARDED = Phrase("draft.discarded", gettext_noop("Discarded unconfirmed bids in %(round)s."))
OVERLOOKED = Phrase(
    "bid.overlooked",
    gettext_noop(
        "Counted a timely emergency bid of %(member)s on %(lot)s, found after the unsealing."
    ),
)
IDEMPOTENCY_KEY = re.compile(r"[!-~]{1,100}")


@dataclass(frozen=True)
class Taken:
    """With a `draft` and no receipts, nothing is bid until a colleague confirms."""

    receipts: list[Receipt]
    repeated: bool = False
    draft: Draft | None = None

    @property
    def receipt(self) -> Receipt:
        return self.receipts[0]


@dataclass(frozen=True)
class _Sending:
    turn: Turn
    member: Member
    sender: User
    channel: str
    key: str
    at: datetime
    confirmer: User | None = None

    @property
    def round(self) -> Round:
        return self.turn.round


def place_bid(
    *,
    actor: User,
    lot: Lot,
    key: str,
    channel: Bid.Channel,
    price: Decimal | None = None,
    volume: int | None = None,
    override: bool = False,
) -> Taken:
    readings = [Reading(lot, Offer(price, volume))]
    return place_bids(
        actor=actor,
        round_id=lot.round_id,
        readings=readings,
        key=key,
        channel=channel,
        override=override,
    )


@transaction.atomic
def place_bids(
    *,
    actor: User,
    round_id: int,
    readings: Sequence[Reading],
    key: str,
    channel: Bid.Channel,
    override: bool = False,
) -> Taken:
    """Bids on the lots of one round, taken whole or not at all."""
    assert all(reading.lot.round_id == round_id for reading in readings)
    sending = _begin(actor, round_id, key, channel)
    if repeated := _repeat(sending, readings):
        return repeated
    admission.check_turn(sending.turn)
    admission.check_offers(sending.member, actor, readings, sending.at, override=override)
    if sending.member.confirms_bids:
        return _hold(sending, readings, override)
    return _store_bids(sending, readings, override)


@transaction.atomic
def withdraw_bid(
    *, actor: User, lot: Lot, key: str, channel: Bid.Channel, bid: UUID | None = None
) -> Taken:
    """Withdraw one bid of a ladder, or else all that the member has on the lot."""
    sending = _begin(actor, lot.round_id, key, channel)
    if repeated := _repeat_withdrawal(sending, lot, bid):
        return repeated
    admission.check_turn(sending.turn)
    return _store_withdrawal(sending, lot, bid)


@transaction.atomic
def confirm_draft(*, actor: User, draft: Draft) -> Taken:
    """The bids are received now, so the confirmation too has to come in time."""
    sending, draft = _begin_with(draft, actor)
    readings, override = open_draft(draft)
    if repeated := _repeat(sending, readings):
        return repeated
    _check_waiting(draft)
    if actor == draft.sender:
        raise NotPermitted("own_draft", _("You drafted this, so a colleague has to confirm it."))
    if not draft.sender.may_enter:
        raise OutOfOrder("sender_suspended", _("Whoever drafted this has since been suspended."))
    admission.check_turn(sending.turn)
    admission.check_offers(sending.member, draft.sender, readings, sending.at, override=override)
    draft.state = Draft.State.CONFIRMED
    draft.save(update_fields=["state"])
    return _store_bids(replace(sending, sender=draft.sender, confirmer=actor), readings, override)


@transaction.atomic
def discard_draft(*, actor: User, draft: Draft) -> None:
    sending, draft = _begin_with(draft, actor)
    _check_waiting(draft)
    draft.state = Draft.State.DISCARDED
    draft.save(update_fields=["state"])
    audit.record(DISCARDED(round=sending.round), actor=actor, case_id=sending.round.case_id)
    live.tell([live.member(draft.member_id)])


@transaction.atomic
def take_emergency_form(
    *,
    officer: User,
    lot: Lot,
    member: Member,
    received_at: datetime,
    key: str,
    offers: Sequence[Offer],
    override: bool = False,
) -> list[Receipt]:
    """It is judged as of its receipt. With no offers it is a withdrawal.

    The institution's seal stands in for the terms, the trader's limit and the second person.
    """
    require_role(officer, STAFF)
    # With a space, which no member's own key can have.
    key = f"form {key}"
    turn = take_turn(lot.round_id, member.pk, key)
    sending = _Sending(turn, member, officer, Bid.Channel.EMERGENCY, key, received_at)
    readings = [Reading(lot, offer) for offer in offers]
    if repeated := _repeat(sending, readings) if offers else _repeat_withdrawal(sending, lot, None):
        return repeated.receipts
    _check_form(turn, received_at)
    if turn.round.is_unsealed:
        raise OutOfOrder("already_unsealed", _("The round is unsealed, so no bid can be added."))
    if not offers:
        return _store_withdrawal(sending, lot, None).receipts
    admission.check_offers(member, officer, readings, received_at, override=override)
    return _store_bids(sending, readings, override).receipts


@transaction.atomic
def record_overlooked_form(
    *, officer: User, lot: Lot, member: Member, received_at: datetime, offers: Sequence[Offer]
) -> None:
    """It cannot win, but the loss allocation does not take its member for a non-bidder."""
    case = take_case(lot.round.case, officer)
    turn = take_turn(lot.round_id, member.pk)
    _check_form(turn, received_at)
    if not turn.round.is_unsealed:
        raise OutOfOrder("still_sealed", _("The round is still sealed, so this can be a bid."))
    admission.check_authority(member, lot)
    for offer in offers:
        check_terms(lot, offer)
    if offers:
        best = max((offer.price_on(lot) for offer in offers), key=lot.rules.direction.merit)
        lot.overlooked.get_or_create(member=member, received_at=received_at, price=best)
        record_figures(case, OVERLOOKED(member=member, lot=lot), officer)


def _check_form(turn: Turn, received_at: datetime) -> None:
    admission.check_invited(turn)
    admission.check_window(turn.round, received_at)
    if received_at > turn.round.now:
        raise Invalid("future_time", _("The time of receipt lies in the future."))


def _begin(actor: User, round_id: int, key: str, channel: str) -> _Sending:
    require_role(actor, BIDDERS)
    if not IDEMPOTENCY_KEY.fullmatch(key):
        raise Invalid(
            "bad_idempotency_key",
            _("Send an Idempotency-Key, such as a UUID: 1 to 100 ASCII characters, no spaces."),
        )
    turn = take_turn(round_id, actor.institution.pk, key)
    return _Sending(turn, actor.institution, actor, channel, key, turn.round.now)


def _begin_with(draft: Draft, actor: User) -> tuple[_Sending, Draft]:
    sending = _begin(actor, draft.round_id, draft.idempotency_key, draft.channel)
    return sending, Draft.objects.get(pk=draft.pk, member=sending.member)


def _check_waiting(draft: Draft) -> None:
    if draft.state != Draft.State.WAITING:
        raise OutOfOrder("draft_settled", _("This draft has been confirmed or discarded."))


def _sent_before(sending: _Sending, lots: Sequence[Lot]) -> list[Receipt]:
    if not sending.turn.key_used:
        return []
    bids = Bid.objects.filter(lot__in=lots, member=sending.member, idempotency_key=sending.key)
    return [open_receipt(bid) for bid in bids.order_by("rung")]


def _require_same(before: object, now: object) -> None:
    if before != now:
        raise OutOfOrder(
            "idempotency_key_reused",
            _("This key was already used for a different bid. Send a new bid with a new key."),
        )


def _repeat(sending: _Sending, readings: Sequence[Reading]) -> Taken | None:
    if not (receipts := _sent_before(sending, [reading.lot for reading in readings])):
        return None
    _require_same([Reading(each.bid.lot, each.offer) for each in receipts], list(readings))
    return Taken(receipts, repeated=True)


def _repeat_withdrawal(sending: _Sending, lot: Lot, target: UUID | None) -> Taken | None:
    if not (receipts := _sent_before(sending, [lot])):
        return None
    sent = [(each.bid.kind, each.bid.withdraws) for each in receipts]
    _require_same(sent, [(Bid.Kind.WITHDRAWAL, target)])
    return Taken(receipts, repeated=True)


def _hold(sending: _Sending, readings: Sequence[Reading], override: bool) -> Taken:
    round, member = sending.round, sending.member
    if draft := round.drafts.filter(member=member, idempotency_key=sending.key).first():
        _require_same(open_draft(draft)[0], list(readings))
        _check_waiting(draft)
        return Taken([], repeated=True, draft=draft)
    draft = Draft(
        round=round,
        member=member,
        sender=sending.sender,
        channel=sending.channel,
        idempotency_key=sending.key,
    )
    seal_draft(draft, readings, override=override)
    draft.save()
    audit.record(DRAFTED(round=round), actor=sending.sender, case_id=round.case_id)
    live.tell([live.member(member.pk)])
    return Taken([], draft=draft)


def _store_bids(sending: _Sending, readings: Sequence[Reading], override: bool) -> Taken:
    return _store(sending, Bid.Kind.BID, [(each.lot, each.offer) for each in readings], override)


def _store_withdrawal(sending: _Sending, lot: Lot, target: UUID | None) -> Taken:
    own = standing(lot, received_from(sending.member, lot, by=sending.at))
    if not [bid for bid in own if target in (None, bid.reference)]:
        raise OutOfOrder("no_bid", _("Your institution has no bid on this lot to withdraw."))
    return _store(sending, Bid.Kind.WITHDRAWAL, [(lot, Offer())], withdraws=target)


def _store(
    sending: _Sending,
    kind: Bid.Kind,
    offers: list[tuple[Lot, Offer]],
    override: bool = False,
    withdraws: UUID | None = None,
) -> Taken:
    """It commits, so it has to be the last thing that its caller does."""
    member, case_id = sending.member, sending.round.case_id
    actor, receipts, entries = sending.confirmer or sending.sender, [], []
    for rung, (lot, offer) in enumerate(offers):
        bid = prepared.new(
            Bid,
            lot=lot,
            kind=kind,
            rung=rung,
            withdraws=withdraws,
            member=member,
            sender=sending.sender,
            confirmer=sending.confirmer,
            channel=sending.channel,
            received_at=sending.at,
            idempotency_key=sending.key,
        )
        receipts.append(
            seal_and_sign(bid, price=offer.price, volume=offer.volume, override=override)
        )
        taken = TAKEN[kind](member=member, lot=lot, bid=bid)
        entries.append(audit.entry(taken, actor=actor, case_id=case_id))
    live.tell([*live.REVIEWERS, live.member(member.pk)], case_id=case_id)
    prepared.insert(*entries, *(receipt.bid for receipt in receipts), commit=True)
    return Taken(receipts)
