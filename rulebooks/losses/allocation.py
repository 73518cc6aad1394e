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
class Allocation:
    """`lines` and `uncovered` add up to `total_loss`, the sum of the positive losses.

    `capacity` is the most that each tier could pay, in the order in which the tiers are used.
    """

    rulebook: str
    version: str
    lines: Sequence[Line]
    uncovered: Decimal
    total_loss: Decimal
    capacity: Mapping[str, Decimal]
    classes: Mapping[str, Classes] = field(repr=False)
    first_pools: Mapping[Tier, Pools] = field(repr=False)

    def standing(self, member_id: str, portfolio_id: str) -> Standing:
        classes = self.classes[portfolio_id]
        gap = classes.gaps.get(member_id)

        def pool(tier: Tier) -> Decimal:
            return from_fen(self.first_pools[tier][portfolio_id][member_id])

        return Standing(
            bidder_class=classes.class_of(member_id),
            gap=None if gap is None else with_price_places(gap),
            fund_pool=pool(Tier.MEMBER_FUND),
            supplementary_pool=pool(Tier.MEMBER_SUPPLEMENTARY),
        )
