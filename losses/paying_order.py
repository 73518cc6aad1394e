"""How a lot's loss reaches a member, in words, under the case's own rulebook."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from bidding.models import Lot
from bidding.selectors import stake_in
from losses.inputs import rules_of
from members.models import User
from rulebooks.losses import RULEBOOKS, Tier

# The rule, for each rulebook that charges members by how they bid.
BY_BIDS = {
    "shch-auction": _("Annex 5-1, IV"),
    "shch-swap-connect": _("Art. 44; Annex 5-1, IV"),
    "lch-rates": _("Rates Rule 2.7"),
    "lch-forexclear": _("ForexClear Rule 2.6"),
}
NOT_CHARGED = ("shfe",)


def pools_by_portfolio_risk(rulebook: str) -> bool:
    return rulebook in BY_BIDS and not RULEBOOKS[rulebook].pools_by_own_risk


def paying_order(user: User, lot: Lot) -> dict[str, Any] | None:
    """A guest has no fund at stake, and no fund stands behind collateral."""
    case = lot.round.case
    if lot.portfolio.is_collateral or not case.survivors.filter(member=user.institution).exists():
        return None
    rulebook, stake = rules_of(case).rulebook, stake_in(user, lot)
    return {
        "rule": BY_BIDS.get(rulebook),
        "share": stake.share if stake else None,
        "charged": rulebook not in NOT_CHARGED,
        "margin_first": Tier.MEMBER_INTER_CCP_MARGIN in RULEBOOKS[rulebook].member_tiers,
    }
