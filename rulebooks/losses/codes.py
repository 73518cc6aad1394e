"""The codes on an allocation's lines. They are stored and published, so they never change."""

from enum import StrEnum
from functools import cached_property


class Tier(StrEnum):
    """Whose money of which kind. An allocation's `capacity` has its rulebook's, in order."""

    CLIENT_MARGIN = "client_margin"
    HOUSE_MARGIN = "house_margin"
    DEFAULTER_FUND = "defaulter_fund"
    CCP_FIRST_TRANCHE = "ccp_first_tranche"
    MEMBER_FUND = "member_fund"
    MEMBER_SUPPLEMENTARY = "member_supplementary"
    CCP_REMAINING_RESERVE = "ccp_remaining_reserve"
    GAINS_HAIRCUT = "gains_haircut"
    # Swap Connect
    DEFAULTER_INTER_CCP_MARGIN = "defaulter_inter_ccp_margin"
    CCP_INTER_CCP_MARGIN = "ccp_inter_ccp_margin"
    MEMBER_INTER_CCP_MARGIN = "member_inter_ccp_margin"
    # LCH
    SWAP_FUND = "swap_fund"
    LISTED_FUND = "listed_fund"
    SWAP_UNFUNDED = "swap_unfunded"
    LISTED_UNFUNDED = "listed_unfunded"
    MEMBER_UNFUNDED = "member_unfunded"
    LOSS_DISTRIBUTION = "loss_distribution"
    # SHFE
    CLEARING_DEPOSIT = "clearing_deposit"
    COLLATERAL_PROCEEDS = "collateral_proceeds"
    MEMBERSHIP_FEE = "membership_fee"
    CCP_RISK_RESERVE = "ccp_risk_reserve"
    CCP_OWN_ASSETS = "ccp_own_assets"


class BidderClass(StrEnum):
    """How a member bid for one portfolio, in the order in which the classes pay."""

    NON_BIDDER = "non_bidder"
    SHORT_BIDDER = "short_bidder"
    BEST_BIDDER = "best_bidder"


class Step(StrEnum):
    """The rule behind a line: a text, then a place in it. `citation_of` spells both out."""

    NAMED_MARGIN = "shch.16"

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

    TOTAL_OWN_MARGIN = "5-2.II.margin"
    TOTAL_HOUSE_MARGIN_FOR_CLIENTS = "5-2.II.house-for-client"
    TOTAL_DEFAULTER_FUND = "5-2.II.fund"
    TOTAL_FIRST_TRANCHE = "5-2.III"
    TOTAL_FUND = "5-2.IV"
    TOTAL_SUPPLEMENTARY = "5-2.V"
    TOTAL_REMAINING_RESERVE = "5-2.VI"

    CONNECT_DEFAULTER = "shch.44.i"
    CONNECT_CCP = "shch.44.ii"
    CONNECT_MEMBERS = "shch.44.iii"

    LCH_MARGIN = "lch.15.a"
    LCH_DEFAULTER_FUND = "lch.15.b"
    LCH_CAPPED_AMOUNT = "lch.15.d"

    MARKET_SWAP_FUND = "rates.2.5.a.i"
    MARKET_JOINT_FUND = "rates.2.5.a.ii"
    MARKET_LISTED_ONLY_FUND = "rates.2.5.a.iii"
    MARKET_SWAP_UNFUNDED = "rates.2.5.a.iv"
    MARKET_JOINT_UNFUNDED = "rates.2.5.a.v"
    MARKET_LISTED_ONLY_UNFUNDED = "rates.2.5.a.vi"

    AUCTION_FUND_NON_BIDDER = "rates.2.7.b.i"
    AUCTION_FUND_SHORT_BIDDER = "rates.2.7.b.ii"
    AUCTION_FUND_BEST_BIDDER = "rates.2.7.b.iii"
    AUCTION_SWAP_FUND = "rates.2.7.c"
    AUCTION_JOINT_FUND = "rates.2.7.d"
    AUCTION_LISTED_ONLY_FUND = "rates.2.7.e"
    AUCTION_UNFUNDED_NON_BIDDER = "rates.2.7.f.i"
    AUCTION_UNFUNDED_SHORT_BIDDER = "rates.2.7.f.ii"
    AUCTION_UNFUNDED_BEST_BIDDER = "rates.2.7.f.iii"
    AUCTION_SWAP_UNFUNDED = "rates.2.7.g"
    AUCTION_JOINT_UNFUNDED = "rates.2.7.h"
    AUCTION_LISTED_ONLY_UNFUNDED = "rates.2.7.i"

    BASIS_FUND_NON_BIDDER = "rates.2.8.b.i"
    BASIS_FUND_SHORT_BIDDER = "rates.2.8.b.ii"
    BASIS_FUND_BEST_BIDDER = "rates.2.8.b.iii"
    BASIS_SWAP_FUND = "rates.2.8.c"
    BASIS_JOINT_FUND = "rates.2.8.d"
    BASIS_LISTED_ONLY_FUND = "rates.2.8.e"
    BASIS_UNFUNDED_NON_BIDDER = "rates.2.8.f.i"
    BASIS_UNFUNDED_SHORT_BIDDER = "rates.2.8.f.ii"
    BASIS_UNFUNDED_BEST_BIDDER = "rates.2.8.f.iii"
    BASIS_SWAP_UNFUNDED = "rates.2.8.g"
    BASIS_JOINT_UNFUNDED = "rates.2.8.h"
    BASIS_LISTED_ONLY_UNFUNDED = "rates.2.8.i"

    EXCHANGE_LISTED_FUND = "rates.2.9.a.i"
    EXCHANGE_SWAP_FUND = "rates.2.9.a.ii"
    EXCHANGE_LISTED_UNFUNDED = "rates.2.9.a.iii"
    EXCHANGE_SWAP_UNFUNDED = "rates.2.9.a.iv"
    JOINT_EXCHANGE_JOINT_FUND = "rates.2.9.b.i"
    JOINT_EXCHANGE_LISTED_ONLY_FUND = "rates.2.9.b.ii"
    JOINT_EXCHANGE_SWAP_FUND = "rates.2.9.b.iii"
    JOINT_EXCHANGE_JOINT_UNFUNDED = "rates.2.9.b.iv"
    JOINT_EXCHANGE_LISTED_ONLY_UNFUNDED = "rates.2.9.b.v"
    JOINT_EXCHANGE_SWAP_UNFUNDED = "rates.2.9.b.vi"

    RATES_GAIN_MARKET_UNFUNDED = "rates.2.10.a.i"
    RATES_GAIN_AUCTION_UNFUNDED = "rates.2.10.a.ii"
    RATES_GAIN_MARKET_FUND = "rates.2.10.a.iii"
    RATES_GAIN_AUCTION_FUND = "rates.2.10.a.iv"
    RATES_HAIRCUT = "lch.CS4.b"

    FOREX_MARKET_FUND = "forex.2.4.a.i"
    FOREX_MARKET_UNFUNDED = "forex.2.4.a.ii"
    FOREX_FUND_NON_BIDDER = "forex.2.6.b.i"
    FOREX_FUND_SHORT_BIDDER = "forex.2.6.b.ii"
    FOREX_FUND_BEST_BIDDER = "forex.2.6.b.iii"
    FOREX_NDF_FUND = "forex.2.6.c.i.A"
    FOREX_OPTION_ONLY_FUND = "forex.2.6.c.i.B"
    FOREX_OPTION_FUND = "forex.2.6.c.ii.A"
    FOREX_NDF_ONLY_FUND = "forex.2.6.c.ii.B"
    FOREX_UNFUNDED_NON_BIDDER = "forex.2.6.d.i"
    FOREX_UNFUNDED_SHORT_BIDDER = "forex.2.6.d.ii"
    FOREX_UNFUNDED_BEST_BIDDER = "forex.2.6.d.iii"
    FOREX_NDF_UNFUNDED = "forex.2.6.e.i.A"
    FOREX_OPTION_ONLY_UNFUNDED = "forex.2.6.e.i.B"
    FOREX_OPTION_UNFUNDED = "forex.2.6.e.ii.A"
    FOREX_NDF_ONLY_UNFUNDED = "forex.2.6.e.ii.B"
    FOREX_GAIN_MARKET_UNFUNDED = "forex.2.7.a.i"
    FOREX_GAIN_AUCTION_UNFUNDED = "forex.2.7.a.ii"
    FOREX_GAIN_MARKET_FUND = "forex.2.7.a.iii"
    FOREX_GAIN_AUCTION_FUND = "forex.2.7.a.iv"
    FOREX_HAIRCUT = "lch.F9.b"

    REPO_INITIAL_RESOURCES = "repo.2.5.b"
    REPO_FUND = "repo.2.5.c"
    REPO_UNFUNDED = "lch.R7"
    REPO_DISTRIBUTION = "lch.R8.b"

    SHFE_DEPOSIT = "shfe.79.1"
    SHFE_RELEASED_MARGIN = "shfe.79.3"
    SHFE_COLLATERAL = "shfe.79.4"
    SHFE_MEMBERSHIP_FEE = "shfe.80.1"
    SHFE_RISK_RESERVE = "shfe.80.2"
    SHFE_OWN_ASSETS = "shfe.80.3"

    @cached_property
    def bidder_class(self) -> BidderClass | None:
        """The class in which the member paid, or None where bidding plays no part.

        A step that takes from a pool has a name that ends in its class's.
        """
        return next((each for each in BidderClass if self.name.endswith(each.name)), None)

    @cached_property
    def from_surplus(self) -> bool:
        """Whether the member paid from what other portfolios left, not from its first pool."""
        return any(self in steps.values() for steps in SURPLUS_STEPS.values())


def by_class(*steps: Step) -> dict[BidderClass, Step]:
    return dict(zip(BidderClass, steps, strict=True))


FIRST_POOL_STEPS = {
    Tier.MEMBER_FUND: by_class(Step.FUND_NON_BIDDER, Step.FUND_SHORT_BIDDER, Step.FUND_BEST_BIDDER),
    Tier.MEMBER_SUPPLEMENTARY: by_class(
        Step.SUPPLEMENTARY_NON_BIDDER,
        Step.SUPPLEMENTARY_SHORT_BIDDER,
        Step.SUPPLEMENTARY_BEST_BIDDER,
    ),
}
SURPLUS_STEPS = {
    Tier.MEMBER_FUND: by_class(
        Step.FUND_SURPLUS_NON_BIDDER, Step.FUND_SURPLUS_SHORT_BIDDER, Step.FUND_SURPLUS_BEST_BIDDER
    ),
    Tier.MEMBER_SUPPLEMENTARY: by_class(
        Step.SUPPLEMENTARY_SURPLUS_NON_BIDDER,
        Step.SUPPLEMENTARY_SURPLUS_SHORT_BIDDER,
        Step.SUPPLEMENTARY_SURPLUS_BEST_BIDDER,
    ),
}
