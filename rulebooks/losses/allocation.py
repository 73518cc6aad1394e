"""The result of allocating a default's losses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from rulebooks.losses.classes import Classes
from rulebooks.losses.codes import BidderClass, Step, Tier
from rulebooks.money import Fen, from_fen, with_price_places

# By portfolio, then by member.
Pools = Mapping[str, Mapping[str, Fen]]


@dataclass(frozen=True, slots=True)
class Line:
    """One charge. It has no portfolio when its step is taken on the total of the losses."""

    tier: Tier
    payer: str
    portfolio: str | None
    step: Step
    amount: Decimal


@dataclass(frozen=True)
class Standing:
    """Where a member stood in a portfolio before anything was charged.

    Only a short bidder has a gap.
    """

    bidder_class: BidderClass
    gap: Decimal | None
    fund_pool: Decimal
    supplementary_pool: Decimal


@dataclass(frozen=True)
class DistributionDay:
    """One day of LCH's loss distribution. A negative adjustment is paid back to the member.

    `total_weight` is all accounts' gains so far, or at RepoClear all members' funds.
    """

    day: int
    uncovered_loss: Decimal
    total_weight: Decimal
    adjustments: Mapping[str, Decimal]


@dataclass(frozen=True)
class Distribution:
    """`stopped_by` is "trigger" or "cut_off" if either kept a listed day out of the period."""

    days: Sequence[DistributionDay]
    stopped_by: str | None


@dataclass(frozen=True)
class Allocation:
    """`lines` and `uncovered` add up to `total_loss`, the sum of the positive losses.

    `capacity` is the most that each tier could pay, in the order in which the tiers are used.
    `classes` has the portfolios or events in which a member has a standing.
    `reimbursements` are what gains gave back to members, and `lines` are already net of them.
    `remaining` is what each member had left as an LCH step began, where no bid had decided that.
    `returned` is what is left of the margin in each named client's name.
    """

    rulebook: str
    version: str
    lines: Sequence[Line]
    uncovered: Decimal
    total_loss: Decimal
    capacity: Mapping[str, Decimal]
    classes: Mapping[str, Classes] = field(default_factory=dict, repr=False)
    # The tier that is paid in beforehand, then the one that is called.
    first_pools: Mapping[Tier, Pools] = field(default_factory=dict, repr=False)
    haircut_by_account: Mapping[str, Mapping[str, Decimal]] = field(default_factory=dict)
    reimbursements: Sequence[Line] = ()
    distribution: Distribution | None = None
    returned: Mapping[str, Decimal] = field(default_factory=dict)
    remaining: Mapping[tuple[str | None, Step], Mapping[str, Fen]] = field(
        default_factory=dict, repr=False
    )

    def standing(self, member_id: str, portfolio_id: str) -> Standing:
        classes = self.classes[portfolio_id]
        bidder_class = classes.class_of(member_id)
        gap = classes.gaps.get(member_id)
        funded, called = (pools[portfolio_id][member_id] for pools in self.first_pools.values())
        return Standing(
            bidder_class=bidder_class,
            gap=None if gap is None else with_price_places(gap),
            fund_pool=from_fen(funded),
            supplementary_pool=from_fen(called),
        )
