"""Whether a member may bid, and whether what it sends may be taken."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from bidding.locks import Turn, foresee_turn
from bidding.models import Bid, Lot, Round
from bidding.offers import Offer, check_terms
from bidding.prices import Reading
from bidding.receipts import open_receipt
from bidding.standing import received_from, standing
from cases.confidentiality import TermsNotAccepted
from groundwork import clock
from groundwork.figures import moment, money
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import Role
from members.models import Authority, Member, User

MOST_AT_ONCE = 200


class NotInvited(NotPermitted):
    def __init__(self) -> None:
        super().__init__("not_invited", _("Your institution is not invited to bid on this lot."))


def check_may_bid(actor: User, round: Round) -> None:
    """Ahead of the bid, which is checked again under its lock."""
    check_turn(foresee_turn(round.pk, actor.institution.pk))


def check_turn(turn: Turn) -> None:
    check_invited(turn)
    check_window(turn.round, turn.round.now)
    if not turn.undertaken:
        raise TermsNotAccepted


def check_invited(turn: Turn) -> None:
    if not turn.invited:
        raise NotInvited


def check_window(round: Round, at: datetime) -> None:
    if round.state == Round.State.CANCELLED:
        raise OutOfOrder("round_cancelled", _("This round was cancelled, and takes no bids."))
    if at < round.opens_at:
        text = _("Too early: the window opens at %(opens)s.")
        raise OutOfOrder("too_early", text % {"opens": moment(round.opens_at)})
    if at >= round.closes_at:
        text = _(
            "Too late: the window closed at %(closes)s, and this arrived at %(now)s. "
            "Nothing has changed."
        )
        times = {"closes": moment(round.closes_at), "now": moment(at, precise=True)}
        raise OutOfOrder("too_late", text % times)


def check_authority(member: Member, lot: Lot) -> None:
    if (needed := Authority.needed_for(lot.portfolio.product)) not in member.authorities:
        text = _("Your institution lacks this post authority: %(authority)s (Annex 16-2).")
        raise NotPermitted("no_authority", text % {"authority": needed.label})


def preview_offers(actor: User, readings: Sequence[Reading]) -> None:
    """So that a refusal comes before the confirmation. A doubt is for the confirmation to show."""
    check_offers(actor.institution, actor, readings, clock.now(), override=True)


def check_offers(
    member: Member, sender: User, readings: Sequence[Reading], at: datetime, *, override: bool
) -> None:
    """All or none. The bidder's lock is held, or else this is only a preview."""
    if not 0 < len(readings) <= MOST_AT_ONCE:
        text = _("Send from 1 to %(most)s bids at once.") % {"most": MOST_AT_ONCE}
        raise Invalid("invalid", text)
    limit = member.trader_limit if sender.role == Role.TRADER else None
    for lot in dict.fromkeys(reading.lot for reading in readings):
        offers = [reading.offer for reading in readings if reading.lot == lot]
        try:
            _check_lot(member, lot, offers, at, limit)
        except Invalid as refusal:
            if len(readings) == 1:
                raise
            words = {"lot": lot.portfolio, "cause": refusal.message}
            raise Invalid(refusal.code, _("%(lot)s: %(cause)s") % words) from refusal
    if not override and (doubts := [doubt for each in readings for doubt in each.doubts]):
        texts = [*dict.fromkeys(doubt.message for doubt in doubts)]
        texts.append(_("If you do mean this price, confirm it with the override."))
        raise Invalid("override_required", " ".join(texts), field="override")


def _check_lot(
    member: Member, lot: Lot, offers: list[Offer], at: datetime, limit: Decimal | None
) -> None:
    check_authority(member, lot)
    if len(offers) > 1 and not lot.takes_volume:
        raise Invalid("invalid", _("This lot sells whole, and takes one price at a time."))
    matter = lot.bid_limit or (lot.takes_volume and limit is not None)
    earlier = received_from(member, lot, by=at) if matter else []
    kept = standing(lot, earlier) if lot.takes_volume else []
    counted = len(kept) if lot.takes_volume else sum(bid.kind == Bid.Kind.BID for bid in earlier)
    for place, offer in enumerate(offers):
        check_terms(lot, offer, earlier=counted + place)
    if limit is not None:
        together = [*offers, *(open_receipt(bid).offer for bid in kept)]
        if (total := sum(abs(Reading(lot, offer).amount) for offer in together)) > limit:
            text = _(
                "This comes to %(total)s, and your institution limits a trader to %(limit)s on "
                "one lot. A chief operator can send it."
            )
            figures = {"total": money(Decimal(total)), "limit": money(limit)}
            raise Invalid("over_trader_limit", text % figures, field="price")
