"""A member's account after the day's clearing: SHFE Clearing Rules, Art. 39-45 and 69-71."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import ceil, floor

from rulebooks.futures.prices import Contract, SettlementPrice, settlement_prices
from rulebooks.lots import PositionSide, TradeSide
from rulebooks.money import Fen, from_fen


class MemberType(StrEnum):
    FUTURES_FIRM = "ff"
    OTHER = "non-ff"


class Effect(StrEnum):
    OPEN = "open"
    CLOSE = "close"


class Consequence(StrEnum):
    """Of a margin call that is not met before the next opening (Art. 42)."""

    NO_NEW_POSITIONS = "no-new-positions"
    RISK_MANAGEMENT = "risk-management-rules"


# Art. 29, in fen.
MINIMUM_DEPOSIT = {MemberType.FUTURES_FIRM: 2_000_000_00, MemberType.OTHER: 500_000_00}
MARGIN_KEPT_IN_CASH = Fraction(20, 100)  # Art. 44
MAX_WARRANT_RATE = Decimal("0.8")  # Art. 70
ALLOTTING_MULTIPLIER = Decimal(4)  # Art. 71


@dataclass(frozen=True)
class Trade:
    side: TradeSide
    effect: Effect
    lots: int
    price: Decimal

    @property
    def position_side(self) -> PositionSide:
        buys_to_open_or_sells_to_close = (self.side is TradeSide.BUY) == (
            self.effect is Effect.OPEN
        )
        return PositionSide.LONG if buys_to_open_or_sells_to_close else PositionSide.SHORT

    @property
    def lots_added(self) -> int:
        return self.lots if self.effect is Effect.OPEN else -self.lots


@dataclass(frozen=True)
class Position:
    """One contract's lots at the previous close, and the day's trades in it."""

    contract: Contract
    long: int
    short: int
    trades: Sequence[Trade] = ()

    def variation(self, price: Decimal) -> Fen:
        """Art. 39."""
        value = self.contract.lot_value
        carried = (self.long - self.short) * (
            value(price) - value(self.contract.previous_settlement)
        )
        return carried + sum(
            trade.side.sign * trade.lots * (value(price) - value(trade.price))
            for trade in self.trades
        )

    def margin(self, price: Decimal) -> Fen:
        """Art. 31, on both sides."""
        lots = self.long + self.short + sum(trade.lots_added for trade in self.trades)
        return ceil(lots * self.contract.lot_value(price) * Fraction(self.contract.margin_rate))


@dataclass(frozen=True)
class Warrant:
    """`reference` is the id of its product's nearest delivery month (Art. 69(1))."""

    reference: str
    quantity: Decimal
    discount_rate: Decimal


@dataclass(frozen=True)
class Security:
    market_value: Fen
    discount_rate: Decimal


@dataclass(frozen=True)
class Account:
    """`trading_margin`, if given, stands in for the margin on both sides of `positions`."""

    id: str
    type: MemberType
    previous_clearing_deposit: Fen
    previous_trading_margin: Fen
    previous_usable_collateral: Fen
    positions: Sequence[Position] = ()
    collateral: Sequence[Warrant | Security] = ()
    option_premium: Fen = 0
    deposits: Fen = 0
    withdrawals: Fen = 0
    fees: Fen = 0
    trading_margin: Fen | None = None
    allotting_multiplier: Decimal = ALLOTTING_MULTIPLIER
    withdrawals_barred: bool = False


@dataclass(frozen=True)
class Statement:
    variation: Decimal
    trading_margin: Decimal
    cash: Decimal
    discounted_collateral: Decimal
    usable_collateral: Decimal
    clearing_deposit: Decimal
    withdrawable: Decimal
    margin_call: Decimal
    if_unmet: Consequence | None


@dataclass(frozen=True)
class DailySettlement:
    prices: Mapping[str, SettlementPrice]
    members: Mapping[str, Statement]


def settle_day(contracts: Sequence[Contract], accounts: Sequence[Account]) -> DailySettlement:
    settled = settlement_prices(contracts)
    prices = {key: each.price for key, each in settled.items()}
    in_order = sorted(accounts, key=lambda account: account.id)
    return DailySettlement(settled, {each.id: _statement(each, prices) for each in in_order})


def _statement(account: Account, prices: Mapping[str, Decimal]) -> Statement:
    variation = sum(each.variation(prices[each.contract.id]) for each in account.positions)
    margin = account.trading_margin
    if margin is None:
        margin = sum(each.margin(prices[each.contract.id]) for each in account.positions)

    # Art. 41 without today's margin and collateral, since Art. 71 caps the collateral by the cash.
    cash = (
        account.previous_clearing_deposit
        + account.previous_trading_margin
        - account.previous_usable_collateral
        + variation
        + account.option_premium
        + account.deposits
        - account.withdrawals
        - account.fees
    )
    discounted = sum(_discounted_value(asset, prices) for asset in account.collateral)
    usable = min(discounted, floor(max(cash, 0) * Fraction(account.allotting_multiplier)))
    deposit = cash + usable - margin

    minimum = MINIMUM_DEPOSIT[account.type]
    # Art. 44(1) and (2) meet where the collateral is 80% of the margin; each is then the larger.
    free_cash = cash - max(ceil(margin * MARGIN_KEPT_IN_CASH), margin - usable) - minimum
    return Statement(
        variation=from_fen(variation),
        trading_margin=from_fen(margin),
        cash=from_fen(cash),
        discounted_collateral=from_fen(discounted),
        usable_collateral=from_fen(usable),
        clearing_deposit=from_fen(deposit),
        withdrawable=from_fen(0 if account.withdrawals_barred else max(free_cash, 0)),
        margin_call=from_fen(max(minimum - deposit, 0)),
        if_unmet=_consequence(deposit, minimum),
    )


def _discounted_value(asset: Warrant | Security, prices: Mapping[str, Decimal]) -> Fen:
    if isinstance(asset, Warrant):
        market_value = 100 * Fraction(asset.quantity) * Fraction(prices[asset.reference])
    else:
        market_value = Fraction(asset.market_value)
    return floor(market_value * Fraction(asset.discount_rate))


def _consequence(deposit: Fen, minimum: Fen) -> Consequence | None:
    if deposit < 0:
        return Consequence.RISK_MANAGEMENT
    return Consequence.NO_NEW_POSITIONS if deposit < minimum else None
