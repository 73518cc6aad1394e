"""What goes into an auction of any method, and what comes out."""

from collections.abc import Iterable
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

    def ranked(self, bids: Iterable["Bid"]) -> list["Bid"]:
        # The sort is stable in reverse too, so the earlier of equal bids stays ahead.
        return sorted(bids, key=lambda bid: self.merit(bid.price), reverse=True)


class Method(StrEnum):
    WHOLE = "whole"
    AMERICAN = "american"
    DUTCH = "dutch"
    QUANTITY = "quantity"


class Ties(StrEnum):
    """How bids at the marginal price share what is left."""

    TIME = "time"
    PRO_RATA = "pro-rata"


class Reason(StrEnum):
    BELOW_RESERVE = "below_reserve"
    ABOVE_RESERVE = "above_reserve"
    OFF_TICK = "off_tick"
    UNDER_MINIMUM = "under_minimum"
    OFF_UNIT = "off_unit"
    OVER_BID_LIMIT = "over_bid_limit"


@dataclass(frozen=True)
class Terms:
    direction: Direction = Direction.BUY
    reserve: Decimal | None = None
    tick: Decimal | None = None
    bid_limit: int | None = None
    method: Method = Method.WHOLE
    volume: int = 1
    unit: int = 1
    minimum: int = 1
    ties: Ties = Ties.TIME


@dataclass(frozen=True)
class Bid:
    """Under the quantity method, every bid has the lot's one price."""

    id: str
    bidder: str
    price: Decimal
    volume: int = 1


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
