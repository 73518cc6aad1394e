"""The one path by which a bid or a withdrawal is taken (promises 1 and 2).

It needs PostgreSQL and nothing else.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.locks import lock_round
from bidding.models import Bid, Lot, Phase, Round
from bidding.prices import Reading
from bidding.receipts import Receipt, open_receipt, seal_and_sign
from cases.confidentiality import require_undertaking
from cases.models import Case
from groundwork import live
from groundwork.figures import moment
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import BIDDERS, require_role
from members.models import User
from oversight import audit

TAKEN = {
    Bid.Kind.BID: Phrase("bid.placed", gettext_noop("%(member)s bid on %(lot)s. Receipt %(bid)s.")),
    Bid.Kind.WITHDRAWAL: Phrase(
        "bid.withdrawn", gettext_noop("%(member)s withdrew its bid on %(lot)s. Receipt %(bid)s.")
    ),
}
IDEMPOTENCY_KEY = re.compile(r"[!-~]{1,100}")


@dataclass(frozen=True)
class Taken:
    receipt: Receipt
    repeated: bool


def place_bid(
    *, actor: User, lot: Lot, price: Decimal, key: str, channel: Bid.Channel, override: bool = False
) -> Taken:
    return _take(actor, lot, price, key, channel, override)


def withdraw_bid(*, actor: User, lot: Lot, key: str, channel: Bid.Channel) -> Taken:
    return _take(actor, lot, None, key, channel, False)


def check_may_bid(actor: User, round: Round) -> None:
    # An invitation does not outlast its member's own default.
    invitation = round.invitations.filter(member=actor.institution)
    defaults = Case.objects.filter(
        defaulter=actor.institution, service__cases=round.case_id, discarded_at=None
    )
    if not invitation.filter(~Exists(defaults)).exists():
        raise NotInvited
    _check_window(round)
    require_undertaking(actor, round.case_id)


class NotInvited(NotPermitted):
    def __init__(self) -> None:
        super().__init__("not_invited", _("Your institution is not invited to bid on this lot."))


@transaction.atomic
def _take(
    actor: User, lot: Lot, price: Decimal | None, key: str, channel: Bid.Channel, override: bool
) -> Taken:
    require_role(actor, BIDDERS)
    if not IDEMPOTENCY_KEY.fullmatch(key):
        raise Invalid(
            "bad_idempotency_key",
            _("Send an Idempotency-Key, such as a UUID: 1 to 100 ASCII characters, no spaces."),
        )
    member = actor.institution
    round = lock_round(lot.round_id, bidder_id=member.pk)
    own = lot.bids.filter(member=member)
    if earlier := own.filter(idempotency_key=key).first():
        return _repeat(earlier, price)
    check_may_bid(actor, round)
    if price is None:
        _check_stands(own.last())
    elif not override:
        _check_plausible(Reading(price, lot.valuation))

    kind = Bid.Kind.WITHDRAWAL if price is None else Bid.Kind.BID
    bid = Bid(
        lot=lot,
        member=member,
        sender=actor,
        kind=kind,
        channel=channel,
        received_at=round.now,
        idempotency_key=key,
    )
    receipt = seal_and_sign(bid, price=price, override=override)
    bid.save()
    audit.record(TAKEN[kind](member=member, lot=lot, bid=bid), actor=actor, case_id=round.case_id)
    live.tell([*live.REVIEWERS, live.member(member.pk)], case_id=round.case_id)
    return Taken(receipt, repeated=False)


def _repeat(earlier: Bid, price: Decimal | None) -> Taken:
    receipt = open_receipt(earlier)
    if receipt.price != price:
        raise OutOfOrder(
            "idempotency_key_reused",
            _("This key was already used for a different bid. Send a new bid with a new key."),
        )
    return Taken(receipt, repeated=True)


def _check_window(round: Round) -> None:
    if round.phase == Phase.OPEN:
        return
    if round.phase == Phase.CANCELLED:
        raise OutOfOrder("round_cancelled", _("This round was cancelled, and takes no bids."))
    if round.now < round.opens_at:
        text = _("Too early: the window opens at %(opens)s.")
        raise OutOfOrder("too_early", text % {"opens": moment(round.opens_at)})
    text = _(
        "Too late: the window closed at %(closes)s, and this arrived at %(now)s. "
        "Nothing has changed."
    )
    times = {"closes": moment(round.closes_at), "now": moment(round.now, precise=True)}
    raise OutOfOrder("too_late", text % times)


def _check_stands(last: Bid | None) -> None:
    if last is None or last.kind == Bid.Kind.WITHDRAWAL:
        raise OutOfOrder("no_bid", _("Your institution has no bid on this lot to withdraw."))


def _check_plausible(reading: Reading) -> None:
    if doubts := reading.doubts:
        texts = [doubt.message for doubt in doubts]
        texts.append(_("If you do mean this price, confirm it with the override."))
        raise Invalid("override_required", " ".join(texts), field="override")
