"""Whether a member may bid, and whether what it sends may be taken."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from django.db.models import Exists
from django.utils.translation import gettext as _

from bidding.models import Bid, Lot, Round
from bidding.offers import Offer, check_terms
from bidding.prices import Reading
from bidding.receipts import open_receipt
from bidding.standing import standing
from cases.confidentiality import require_undertaking
from cases.models import Case
from groundwork.figures import moment, money
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import Role
from members.models import Authority, Member, User

MOST_AT_ONCE = 200


class NotInvited(NotPermitted):
    def __init__(self) -> None:
        super().__init__("not_invited", _("Your institution is not invited to bid on this lot."))


def check_may_bid(actor: User, round: Round) -> None:
    check_invited(actor.institution, round)
    check_window(round, round.now)
    require_undertaking(actor, round.case_id)


def check_invited(member: Member, round: Round) -> None:
    # An invitation does not outlast its member's own default.
    defaults = Case.objects.permanent_defaults().filter(
        defaulter=member, service__cases=round.case_id
    )
    if not round.invitations.filter(~Exists(defaults), member=member).exists():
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
    earlier = lot.bids.filter(member=member, received_at__lte=at)
    kept = standing(lot, earlier) if lot.takes_volume else []
    counted = len(kept)
    if lot.bid_limit and not lot.takes_volume:
        counted = earlier.filter(kind=Bid.Kind.BID).count()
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
