from collections.abc import Iterator

from bidding.models import Lot
from groundwork.slots import PANELS, Panel
from losses.waterfall import reach_of_best_bids
from members.models import User


@PANELS["lot"].add
def reach(user: User, lot: Lot) -> Iterator[Panel]:
    if not user.member_id and not lot.outcome and lot.ranking.exists():
        yield Panel("losses/reach.html", {"waterfall": reach_of_best_bids(lot)})
