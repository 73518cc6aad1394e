"""Which rounds and lots a person may know of. What they may see of bids is in `visibility.py`."""

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404

from bidding.bids import NotInvited
from bidding.locks import rounds_now
from bidding.models import Lot, Round
from cases.confidentiality import require_undertaking
from cases.selectors import cases_for
from members.models import User
from portfolios.pools import Pools, Stake


def _known_to(user: User) -> QuerySet[Round]:
    if user.member_id:
        return rounds_now().filter(invitations__member=user.member_id)
    rounds = rounds_now().filter(case__in=cases_for(user))
    return rounds if user.oversees else rounds.exclude(state=Round.State.DRAFT)


def rounds_for(user: User) -> QuerySet[Round]:
    lots = Prefetch("lots", Lot.objects.select_related("portfolio"))
    return _known_to(user).select_related("case__defaulter", "case__service").prefetch_related(lots)


def round_for(user: User, round_id: int) -> Round:
    return get_object_or_404(rounds_for(user), pk=round_id)


def _lots_for(user: User) -> QuerySet[Lot]:
    lots = Lot.objects.filter(round__in=_known_to(user).values("pk"))
    return lots.select_related("round__case", "portfolio", "valuation")


def known_lot(user: User, lot_id: int) -> Lot:
    return get_object_or_404(_lots_for(user), pk=lot_id)


def lot_for(user: User, lot_id: int) -> Lot:
    """A lot whose portfolio this person may study."""
    lot = known_lot(user, lot_id)
    require_undertaking(user, lot.round.case_id)
    return lot


def lot_to_bid_on(user: User, lot_id: int) -> Lot:
    """A lot that does not exist gets the same answer as one that is another's secret."""
    if not (lot := _lots_for(user).filter(pk=lot_id).first()):
        raise NotInvited
    return lot


def stake_in(user: User, lot: Lot) -> Stake:
    case = lot.round.case
    return Pools(case).stake(lot.portfolio, case.survivors.get(member=user.institution))
