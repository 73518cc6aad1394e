"""Whole lots of a listed contract: their sides, and their allocation among participants."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from rulebooks.fields import Field
from rulebooks.money import from_fen, nearest_fen


class PositionSide(StrEnum):
    LONG = "long"
    SHORT = "short"

    @property
    def sign(self) -> int:
        return 1 if self is PositionSide.LONG else -1


class TradeSide(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @property
    def sign(self) -> int:
        """What one lot gains when the price rises by one."""
        return 1 if self is TradeSide.BUY else -1


@dataclass(frozen=True)
class LotAllocation:
    allocations: Mapping[str, int]
    unallocated: int

    @classmethod
    def of(cls, lots: int, taken: Mapping[str, int]) -> "LotAllocation":
        allocations = {key: taken[key] for key in sorted(taken) if taken[key]}
        return cls(allocations, unallocated=lots - sum(allocations.values()))


def worth(side: PositionSide, lots: int, multiplier: Decimal, price: Decimal) -> Decimal:
    """Lots at a price, to their holder. `multiplier` is the money in one lot at a price of 1."""
    return from_fen(nearest_fen(side.sign * lots * Fraction(multiplier) * Fraction(price)))


def read_holding(field: Field) -> int:
    """A position, which unlike a trade may be of no lots."""
    if not isinstance(field.value, str) and not field.decimal():
        return 0
    return field.positive_integer()
