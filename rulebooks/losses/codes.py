"""The codes on an allocation's lines. They are stored and published, so they never change."""

from enum import StrEnum


class Tier(StrEnum):
    """Whose money of which kind, in the order of the Guidelines' Art. 19."""

    CLIENT_MARGIN = "client_margin"
    HOUSE_MARGIN = "house_margin"
    DEFAULTER_FUND = "defaulter_fund"
    CCP_FIRST_TRANCHE = "ccp_first_tranche"
    MEMBER_FUND = "member_fund"
    MEMBER_SUPPLEMENTARY = "member_supplementary"
    CCP_REMAINING_RESERVE = "ccp_remaining_reserve"
    GAINS_HAIRCUT = "gains_haircut"


class BidderClass(StrEnum):
    """How a member bid for one portfolio, in the order in which the classes pay."""

    NON_BIDDER = "non_bidder"
    SHORT_BIDDER = "short_bidder"
    BEST_BIDDER = "best_bidder"


class Step(StrEnum):
    """The rule behind a line: annex, section and paragraph of the Guidelines."""

    OWN_MARGIN = "5-1.II.margin"
    HOUSE_MARGIN_FOR_CLIENTS = "5-1.II.house-for-client"
    DEFAULTER_FUND = "5-1.II.fund"
    FIRST_TRANCHE = "5-1.III"
    FUND_NON_BIDDER = "5-1.IV.i"
    FUND_SHORT_BIDDER = "5-1.IV.ii"
    FUND_BEST_BIDDER = "5-1.IV.iii"
    FUND_SURPLUS_NON_BIDDER = "5-1.IV.iv.i"
    FUND_SURPLUS_SHORT_BIDDER = "5-1.IV.iv.ii"
    FUND_SURPLUS_BEST_BIDDER = "5-1.IV.iv.iii"
    SUPPLEMENTARY_NON_BIDDER = "5-1.V.i"
    SUPPLEMENTARY_SHORT_BIDDER = "5-1.V.ii"
    SUPPLEMENTARY_BEST_BIDDER = "5-1.V.iii"
    SUPPLEMENTARY_SURPLUS_NON_BIDDER = "5-1.V.iv.i"
    SUPPLEMENTARY_SURPLUS_SHORT_BIDDER = "5-1.V.iv.ii"
    SUPPLEMENTARY_SURPLUS_BEST_BIDDER = "5-1.V.iv.iii"
    REMAINING_RESERVE = "5-1.VI"
    GAINS_HAIRCUT = "5-1.VII"

    @property
    def bidder_class(self) -> BidderClass | None:
        """The class in which the member paid, or None where bidding plays no part."""
        return _CLASS_OF_STEP.get(self)

    @property
    def from_surplus(self) -> bool:
        """Whether the member paid from what other portfolios left, not from its first pool."""
        return any(self in steps.values() for steps in SURPLUS_STEPS.values())


def _by_class(*steps: Step) -> dict[BidderClass, Step]:
    return dict(zip(BidderClass, steps, strict=True))


FIRST_POOL_STEPS = {
    Tier.MEMBER_FUND: _by_class(
        Step.FUND_NON_BIDDER, Step.FUND_SHORT_BIDDER, Step.FUND_BEST_BIDDER
    ),
    Tier.MEMBER_SUPPLEMENTARY: _by_class(
        Step.SUPPLEMENTARY_NON_BIDDER,
        Step.SUPPLEMENTARY_SHORT_BIDDER,
        Step.SUPPLEMENTARY_BEST_BIDDER,
    ),
}
SURPLUS_STEPS = {
    Tier.MEMBER_FUND: _by_class(
        Step.FUND_SURPLUS_NON_BIDDER, Step.FUND_SURPLUS_SHORT_BIDDER, Step.FUND_SURPLUS_BEST_BIDDER
    ),
    Tier.MEMBER_SUPPLEMENTARY: _by_class(
        Step.SUPPLEMENTARY_SURPLUS_NON_BIDDER,
        Step.SUPPLEMENTARY_SURPLUS_SHORT_BIDDER,
        Step.SUPPLEMENTARY_SURPLUS_BEST_BIDDER,
    ),
}
_CLASS_OF_STEP = {
    step: bidder_class
    for steps in (*FIRST_POOL_STEPS.values(), *SURPLUS_STEPS.values())
    for bidder_class, step in steps.items()
}
