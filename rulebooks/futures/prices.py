"""A day's settlement prices: SHFE Clearing Rules, Art. 38."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor

from rulebooks.money import EXACT, Fen, to_fen, with_price_places


@dataclass(frozen=True)
class MarketTrade:
    lots: int
    price: Decimal


@dataclass(frozen=True)
class Contract:
    """Prices are whole ticks, and a tick on one lot is whole fen. `delivery_month` is YYYY-MM."""

    id: str
    product: str
    delivery_month: str
    lot_size: int
    tick: Decimal
    price_limit: Decimal
    margin_rate: Decimal
    previous_settlement: Decimal
    trades: Sequence[MarketTrade] = ()
    best_bid: Decimal | None = None
    best_ask: Decimal | None = None
    locked_at_limit: bool = False

    @property
    def volume(self) -> int:
        return sum(trade.lots for trade in self.trades)

    @property
    def quotes(self) -> list[Decimal]:
        return [quote for quote in (self.best_bid, self.best_ask) if quote is not None]

    def lot_value(self, price: Decimal) -> Fen:
        return to_fen(EXACT.multiply(price, self.lot_size), self.id)

    def nearest_tick(self, price: Fraction) -> Decimal:
        ticks = floor(price / Fraction(self.tick) + Fraction(1, 2))
        return EXACT.multiply(ticks, self.tick)


@dataclass(frozen=True)
class SettlementPrice:
    price: Decimal
    rule: str


def settlement_prices(contracts: Sequence[Contract]) -> dict[str, SettlementPrice]:
    prices = {}
    # By product, the relative change of the latest month so far that traded.
    changes: dict[str, Fraction] = {}
    for contract in sorted(contracts, key=lambda each: (each.product, each.delivery_month)):
        exact, rule = _exact_price(contract, changes.get(contract.product))
        price = contract.nearest_tick(exact)
        prices[contract.id] = SettlementPrice(with_price_places(price), rule)
        if contract.trades:
            changes[contract.product] = Fraction(price) / Fraction(contract.previous_settlement) - 1
    return prices


def _exact_price(contract: Contract, prior_change: Fraction | None) -> tuple[Fraction, str]:
    previous, limit = Fraction(contract.previous_settlement), Fraction(contract.price_limit)
    quotes = [Fraction(quote) for quote in contract.quotes]
    if contract.trades:
        turnover = sum(
            (trade.lots * Fraction(trade.price) for trade in contract.trades), Fraction()
        )
        return turnover / contract.volume, "38"
    if len(quotes) == 2:
        return sorted([*quotes, previous])[1], "38(1)"
    if contract.locked_at_limit:
        return quotes[0], "38(2)"
    if prior_change is None:
        return previous, "38(3)(c)"
    if abs(prior_change) <= limit:
        return previous * (1 + prior_change), "38(3)(a)"
    return previous * (1 + limit if prior_change > 0 else 1 - limit), "38(3)(b)"
