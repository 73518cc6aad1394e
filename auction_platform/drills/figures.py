"""A drill's own figures, and the loss that follows from them without asking the platform."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal


def millions(figure: str) -> Decimal:
    return (Decimal(figure) * 1_000_000).quantize(Decimal("0.01"))


@dataclass(frozen=True)
class Institution:
    code: str
    name: str
    fund: Decimal


@dataclass(frozen=True)
class Portfolio:
    name: str
    account: str
    settled_value: Decimal
    value: Decimal
    risk: Decimal
    costs: Decimal


def loss_of(resources: Mapping[str, Decimal], prices: Mapping[Portfolio, Decimal]) -> Decimal:
    """Art. 18, for a default in which every portfolio is sold and none makes a gain."""
    on_sales = sum(sold.settled_value - price + sold.costs for sold, price in prices.items())
    unpaid = sum(amount for name, amount in resources.items() if name.endswith("_unpaid"))
    owed = sum(amount for name, amount in resources.items() if name.endswith("_receivable"))
    return Decimal(on_sales + unpaid - owed)
