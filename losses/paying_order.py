"""How a lot's loss reaches a member, in words, under the case's own rulebook."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from bidding.models import Lot
from bidding.selectors import stake_in
from losses.inputs import rules_of
from members.models import User

# The rule, for each rulebook that charges members by how they bid.
BY_BIDS = {
    "shch-auction": _("Annex 5-1, IV"),
    "shch-swap-connect": _("Art. 44; Annex 5-1, IV"),
    "lch-rates": _("Rates Rule 2.7"),
    "lch-forexclear": _("ForexClear Rule 2.6"),
}
POOLED_BY_OWN_RISK = ("lch-rates", "lch-forexclear")
NOT_CHARGED = ("shfe",)


def paying_order(user: User, lot: Lot) -> dict[str, Any] | None:
    if (stake := stake_in(user, lot)) is None:
        return None
    rulebook = rules_of(lot.round.case).rulebook
    return {
        "rule": BY_BIDS.get(rulebook),
        "share": None if rulebook in POOLED_BY_OWN_RISK else stake.share,
        "charged": rulebook not in NOT_CHARGED,
    }
