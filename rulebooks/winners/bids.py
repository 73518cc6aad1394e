"""What goes into an auction of any method, and what comes out."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum


class Direction(StrEnum):
    """What the bidders do. A rate that is better for the CCP when lower counts as selling."""

    BUY = "buy"
    SELL = "sell"

    def merit(self, price: Decimal) -> Decimal:
        """A figure that is higher when the price is better for the CCP."""
        return price if self is Direction.BUY else price.copy_negate()


class Reason(StrEnum):
    BELOW_RESERVE = "below_reserve"
    ABOVE_RESERVE = "above_reserve"
    OFF_TICK = "off_tick"
    OVER_BID_LIMIT = "over_bid_limit"


@dataclass(frozen=True)
class Terms:
    direction: Direction = Direction.BUY
    reserve: Decimal | None = None
    tick: Decimal | None = None
    bid_limit: int | None = None


@dataclass(frozen=True)
class Bid:
    id: str
    bidder: str
    price: Decimal


@dataclass(frozen=True)
class Rejection:
    bid: Bid
    reason: Reason


@dataclass(frozen=True)
class Award:
    bid: Bid
    volume: int
    price: Decimal


@dataclass(frozen=True)
class Outcome:
    awards: tuple[Award, ...]
    unsold: int
    rejected: tuple[Rejection, ...]
