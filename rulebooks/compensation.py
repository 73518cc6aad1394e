"""What a failed delivery costs: SHCH Default Management Guidelines, Art. 75 and 79."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

from rulebooks.fields import Field
from rulebooks.lots import PositionSide, read_holding
from rulebooks.money import Fen, from_fen, nearest_fen
from rulebooks.sharing import split


@dataclass(frozen=True)
class CashCompensation:
    """The defaulter is `charged` all that the others get, and what the CCP keeps."""

    difference: Mapping[str, Decimal]
    performance: Mapping[str, Decimal]
    kept: Decimal
    charged: Decimal


@dataclass(frozen=True)
class DeliveryCompensation:
    compensation: Mapping[str, Decimal]
    charged: Decimal


def compensate_in_cash(
    side: PositionSide,
    multiplier: Decimal,
    delivery_price: Decimal,
    market_price: Decimal,
    rate: Decimal,
    passed_on: Decimal,
    positions: Mapping[str, int],
) -> CashCompensation:
    """Art. 75. `side` is the defaulter's, and `positions` are the lots that it left undelivered."""
    size = sum(positions.values()) * Fraction(multiplier)
    harm = max(side.sign * (Fraction(delivery_price) - Fraction(market_price)), Fraction())
    difference = nearest_fen(size * harm)
    performance = nearest_fen(size * abs(Fraction(delivery_price)) * Fraction(rate))
    theirs = floor(performance * Fraction(passed_on))
    return CashCompensation(
        difference=_by_lots(difference, positions),
        performance=_by_lots(theirs, positions),
        kept=from_fen(performance - theirs),
        charged=from_fen(difference + performance),
    )


def compensate_for_delivery(
    margin: Decimal, rate: Decimal, allocations: Mapping[str, int]
) -> DeliveryCompensation:
    """Art. 79. `margin` is the settlement margin of one lot."""
    charged = nearest_fen(sum(allocations.values()) * Fraction(margin) * Fraction(rate))
    return DeliveryCompensation(_by_lots(charged, allocations), from_fen(charged))


def _by_lots(amount: Fen, lots: Mapping[str, int]) -> dict[str, Decimal]:
    return {key: from_fen(share) for key, share in sorted(split(amount, lots).items())}


def cash_document(document: Mapping[str, Any]) -> CashCompensation:
    failure = Field(document)
    failure.allow_only(
        "side", "multiplier", "delivery_price", "market_price", "rate", "passed_on", "positions"
    )
    return compensate_in_cash(
        side=failure["side"].choice(PositionSide),
        multiplier=failure["multiplier"].positive_decimal(),
        delivery_price=failure["delivery_price"].decimal(),
        market_price=failure["market_price"].decimal(),
        rate=_fraction(failure["rate"]),
        passed_on=_fraction(failure["passed_on"]),
        positions=_holdings(failure["positions"]),
    )


def delivery_document(document: Mapping[str, Any]) -> DeliveryCompensation:
    failure = Field(document)
    failure.allow_only("margin", "rate", "allocations")
    return compensate_for_delivery(
        margin=from_fen(failure["margin"].balance()),
        rate=_fraction(failure["rate"]),
        allocations=_holdings(failure["allocations"]),
    )


def _holdings(field: Field) -> dict[str, int]:
    return {
        Field(key, lots.path).member_id(): read_holding(lots)
        for key, lots in field.entries().items()
    }


def _fraction(field: Field) -> Decimal:
    if not 0 <= (fraction := field.decimal()) <= 1:
        field.refuse(f"a fraction from 0 to 1 is expected, not {fraction:f}")
    return fraction
