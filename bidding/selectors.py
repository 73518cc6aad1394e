"""Which rounds and lots a person may know of. What they may see of bids is in `visibility.py`."""

from collections.abc import Collection
from decimal import Decimal
from uuid import UUID

from django.db.models import Exists, F, OuterRef, Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from bidding.admission import NotInvited
from bidding.locks import rounds_now
from bidding.models import Draft, Lot, Round
from cases.confidentiality import require_undertaking
from cases.models import Case
from cases.selectors import cases_for
from groundwork.prepared import Argument, Select
from groundwork.roles import BIDDERS
from groundwork.slots import Slot
from members.models import Authority, Member, User
from portfolios.pools import Pools, Stake

# The case's rulebook, if that does not split a member's contributions by the portfolios' risks.
OTHER_RULEBOOK: Slot[[Case], str] = Slot()


def _known_to(user: User) -> QuerySet[Round]:
    if user.member_id:
        return (
            rounds_now()
            .filter(invitations__member=user.member_id)
            .annotate(obliged=F("invitations__obliged"))
        )
    rounds = rounds_now().filter(case__in=cases_for(user))
    return rounds if user.oversees else rounds.exclude(state=Round.State.DRAFT)


def rounds_for(user: User) -> QuerySet[Round]:
    lots = Prefetch("lots", Lot.objects.select_related("portfolio", "valuation"))
    return _known_to(user).select_related("case__defaulter", "case__service").prefetch_related(lots)


def round_for(user: User, round_id: int) -> Round:
    return get_object_or_404(rounds_for(user), pk=round_id)


def _lots_for(user: User) -> QuerySet[Lot]:
    lots = Lot.objects.filter(round__in=_known_to(user).values("pk"))
    return lots.select_related("round__case", "portfolio", "valuation__portfolio")


def known_lot(user: User, lot_id: int) -> Lot:
    return get_object_or_404(_lots_for(user), pk=lot_id)


def lot_for(user: User, lot_id: int) -> Lot:
    """A lot whose portfolio this person may study."""
    lot = known_lot(user, lot_id)
    require_undertaking(user, lot.round.case_id)
    return lot


def _for_bidding(**wanted: object) -> Select[Lot]:
    return Select(
        lambda: Lot.objects.filter(**wanted),
        related=["round", "portfolio", "valuation"],
        defer=[f"valuation__{name}" for name in ("dv01", "curves", "summary", "loaded_at")],
    )


_LOT = _for_bidding(pk=Argument(1), round__invitations__member=Argument(2))
_LOTS_OF_ROUND = _for_bidding(round=Argument(1), round__invitations__member=Argument(2))
_ANNOUNCED_LOT = _for_bidding(pk=Argument(1), round__state=Round.State.ANNOUNCED)


def _linked(lots: list[Lot]) -> list[Lot]:
    for lot in lots:
        lot.valuation.portfolio = lot.portfolio
    return lots


def _lots_to_bid_on(query: Select[Lot], pk: int, user: User) -> list[Lot]:
    """What does not exist gets the same answer as what is another's secret."""
    if not (lots := query.all(pk, user.member_id)):
        raise NotInvited
    return _linked(lots)


def announced_lot(lot_id: int) -> Lot | None:
    """Whoever is asking, so the caller must tell nothing of it to the uninvited."""
    return next(iter(_linked(_ANNOUNCED_LOT.all(lot_id))), None)


def lot_to_bid_on(user: User, lot_id: int) -> Lot:
    return _lots_to_bid_on(_LOT, lot_id, user)[0]


def lots_to_bid_on(user: User, round_id: int) -> list[Lot]:
    return _lots_to_bid_on(_LOTS_OF_ROUND, round_id, user)


def drafts_of(user: User) -> QuerySet[Draft]:
    return Draft.objects.filter(member=user.institution).select_related("round", "sender")


def draft_for(user: User, reference: UUID) -> Draft:
    return get_object_or_404(drafts_of(user), reference=reference)


def stake_in(user: User, lot: Lot) -> Stake | None:
    """A guest has no fund at stake, and no fund stands behind collateral."""
    case, pools = lot.round.case, Pools(lot.round.case)
    if OTHER_RULEBOOK.gather(case):
        return None
    own = case.survivors.filter(member=user.institution).first()
    return pools.stake(lot.portfolio, own) if own and not lot.portfolio.is_collateral else None


def pool_of(lot: Lot) -> Decimal | None:
    return None if lot.portfolio.is_collateral else Pools(lot.round.case).pool(lot.portfolio)


def hindrances(round: Round, member_ids: Collection[int]) -> list[tuple[Member, str]]:
    """The invited members that could not bid if they wanted to, and why."""
    needed = {Authority.needed_for(lot.portfolio.product) for lot in round.lots.all()}
    bidders = User.objects.filter(member=OuterRef("pk"), role__in=sorted(BIDDERS), is_active=True)
    found: list[tuple[Member, str]] = []
    for member in Member.objects.filter(pk__in=member_ids).annotate(staffed=Exists(bidders)):
        if not member.staffed:
            found.append((member, _("It has no trader or chief operator.")))
        elif needed - set(member.authorities):
            found.append((member, _("It lacks the post authority for this kind of auction.")))
    return found
