"""A drill's own figures, and what follows from them without asking the platform."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal

from groundwork.figures import money

FEN = Decimal("0.01")
FACE_UNIT = 10_000


def millions(figure: str) -> Decimal:
    return (Decimal(figure) * 1_000_000).quantize(FEN)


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
    costs: Decimal = Decimal("0.00")

    def cash(self, price: Decimal, volume: int = 1) -> Decimal:
        """What a bidder pays the CCP."""
        return price

    def merit(self, price: Decimal) -> Decimal:
        return price

    def quoted(self, price: Decimal) -> str:
        return money(price)


@dataclass(frozen=True, kw_only=True)
class Bond(Portfolio):
    """Bidders buy it in parts. Volumes are in 10,000s of face value."""

    code: str
    volume: int

    def cash(self, price: Decimal, volume: int = 1) -> Decimal:
        return (price / 100 * volume * FACE_UNIT).quantize(FEN, ROUND_HALF_UP)

    def quoted(self, price: Decimal) -> str:
        return f"{price} per 100"


@dataclass(frozen=True, kw_only=True)
class Collateral(Bond):
    discount_rate: int


@dataclass(frozen=True, kw_only=True)
class Repo(Portfolio):
    """Bidders lend, and quote a rate."""

    end_amount: Decimal
    days: int

    def cash(self, price: Decimal, volume: int = 1) -> Decimal:
        return (self.end_amount * 36500 / (36500 + price * self.days)).quantize(FEN, ROUND_HALF_UP)

    def merit(self, price: Decimal) -> Decimal:
        return -price

    def quoted(self, price: Decimal) -> str:
        return f"{price}% a year"


@dataclass(frozen=True)
class Rung:
    member: Institution
    price: Decimal
    volume: int


@dataclass(frozen=True)
class Award:
    """All that one member won of one lot."""

    portfolio: Portfolio
    lot_id: int
    member: Institution
    volume: int
    amount: Decimal


def fills(rungs: Sequence[Rung], volume: int, method: str) -> list[Rung]:
    """What buyers win, by price and then in the order of their bids (Annex 4)."""
    won = []
    for rung in sorted(rungs, key=lambda each: -each.price):
        if taken := min(rung.volume, volume):
            won.append(replace(rung, volume=taken))
            volume -= taken
    return [replace(rung, price=won[-1].price) for rung in won] if method == "dutch" else won


def _total(resources: Mapping[str, Decimal], ending: str) -> Decimal:
    return Decimal(sum(amount for name, amount in resources.items() if name.endswith(ending)))


def loss_of(resources: Mapping[str, Decimal], proceeds: Mapping[Portfolio, Decimal]) -> Decimal:
    """Art. 18, for a default in which every position is disposed of and none makes a gain."""
    on_positions = sum(
        each.settled_value - amount + each.costs
        for each, amount in proceeds.items()
        if not isinstance(each, Collateral)
    )
    return on_positions + _total(resources, "_unpaid") - _total(resources, "_receivable")


def margin_of(resources: Mapping[str, Decimal], proceeds: Mapping[Portfolio, Decimal]) -> Decimal:
    """The defaulter's cash, and what its collateral has brought."""
    brought = sum(amount for each, amount in proceeds.items() if isinstance(each, Collateral))
    return _total(resources, "_margin") + brought
