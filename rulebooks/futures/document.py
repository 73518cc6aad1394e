"""The file of `calculate daily-settlement`: see docs/rulebooks/daily-settlement.md."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rulebooks.fields import Field
from rulebooks.futures.accounts import (
    ALLOTTING_MULTIPLIER,
    MAX_WARRANT_RATE,
    Account,
    DailySettlement,
    Effect,
    MemberType,
    Position,
    Security,
    Trade,
    Warrant,
    settle_day,
)
from rulebooks.futures.prices import Contract, MarketTrade
from rulebooks.lots import PositionSide, TradeSide, read_holding

_MONTH = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])")


def settle_document(document: Mapping[str, Any]) -> DailySettlement:
    day = Field(document)
    day.allow_only("contracts", "members")
    listed: dict[tuple[str, str], Contract] = {}
    for record in day["contracts"].records():
        contract = _read_contract(record)
        twin = listed.setdefault((contract.product, contract.delivery_month), contract)
        if twin is not contract:
            record["delivery_month"].refuse(f"{twin.id!r} has the same product and month")
    contracts = {contract.id: contract for contract in listed.values()}
    # The earliest month comes last, and so stays.
    nearest = {key[0]: listed[key].id for key in sorted(listed, reverse=True)}
    accounts = [
        _read_account(record, contracts, nearest) for record in day.get("members", []).records()
    ]
    return settle_day(list(contracts.values()), accounts)


def _read_contract(record: Field) -> Contract:
    record.allow_only(
        *("id", "product", "delivery_month", "lot_size", "tick", "price_limit", "margin_rate"),
        *("previous_settlement", "trades", "best_bid", "best_ask", "locked_at_limit"),
    )
    month = record["delivery_month"].identifier()
    if not _MONTH.fullmatch(month):
        record["delivery_month"].refuse("expected a month such as 2025-03")
    lot_size, tick = record["lot_size"].positive_integer(), record["tick"].positive_decimal()
    if (Fraction(tick) * lot_size * 100).denominator != 1:
        record["tick"].refuse("one tick on one lot must be a whole number of fen")
    bid, ask = (
        None if quote.value is None else _price(quote, tick)
        for quote in (record.get("best_bid"), record.get("best_ask"))
    )
    if bid and ask and bid >= ask:
        record["best_bid"].refuse("must be below best_ask, or the two would have traded")
    contract = Contract(
        id=record["id"].identifier(),
        product=record["product"].identifier(),
        delivery_month=month,
        lot_size=lot_size,
        tick=tick,
        price_limit=_rate(record["price_limit"]),
        margin_rate=_rate(record["margin_rate"]),
        previous_settlement=_price(record["previous_settlement"], tick),
        trades=tuple(
            _read_market_trade(each, tick) for each in record.get("trades", []).elements()
        ),
        best_bid=bid,
        best_ask=ask,
        locked_at_limit=record.get("locked_at_limit", False).boolean(),
    )
    if contract.locked_at_limit and len(contract.quotes) != 1:
        record["locked_at_limit"].refuse("needs best_bid or best_ask, and not both")
    return contract


def _read_market_trade(record: Field, tick: Decimal) -> MarketTrade:
    record.allow_only("lots", "price")
    return MarketTrade(record["lots"].positive_integer(), _price(record["price"], tick))


def _read_account(
    record: Field, contracts: Mapping[str, Contract], nearest: Mapping[str, str]
) -> Account:
    record.allow_only(
        *("id", "type", "previous", "positions", "collateral", "option_premium", "deposits"),
        *("withdrawals", "fees", "trading_margin", "allotting_multiplier", "withdrawals_barred"),
    )
    previous, margin = record["previous"], record.get("trading_margin")
    previous.allow_only("clearing_deposit", "trading_margin", "usable_collateral")
    positions = []
    for key, position in record.get("positions", {}).entries().items():
        if key not in contracts:
            position.refuse("no contract has this id")
        positions.append(_read_position(position, contracts[key]))
    multiplier = record.get("allotting_multiplier", ALLOTTING_MULTIPLIER)
    if multiplier.decimal() < 0:
        multiplier.refuse("cannot be negative")
    return Account(
        id=record["id"].member_id(),
        type=record["type"].choice(MemberType),
        previous_clearing_deposit=previous["clearing_deposit"].amount(),
        previous_trading_margin=previous["trading_margin"].balance(),
        previous_usable_collateral=previous.get("usable_collateral", 0).balance(),
        positions=tuple(positions),
        collateral=tuple(_read_asset(a, nearest) for a in record.get("collateral", []).elements()),
        option_premium=record.get("option_premium", 0).amount(),
        deposits=record.get("deposits", 0).balance(),
        withdrawals=record.get("withdrawals", 0).balance(),
        fees=record.get("fees", 0).balance(),
        trading_margin=None if margin.value is None else margin.balance(),
        allotting_multiplier=multiplier.decimal(),
        withdrawals_barred=record.get("withdrawals_barred", False).boolean(),
    )


def _read_position(record: Field, contract: Contract) -> Position:
    record.allow_only("long", "short", "trades")
    carried = {side: read_holding(record.get(side, 0)) for side in PositionSide}
    held = dict(carried)
    trades = []
    for entry in record.get("trades", []).elements():
        entry.allow_only("side", "effect", "lots", "price")
        trade = Trade(
            side=entry["side"].choice(TradeSide),
            effect=entry["effect"].choice(Effect),
            lots=entry["lots"].positive_integer(),
            price=_price(entry["price"], contract.tick),
        )
        side = trade.position_side
        if held[side] + trade.lots_added < 0:
            entry["lots"].refuse(f"closes {trade.lots}, and only {held[side]} are held {side}")
        held[side] += trade.lots_added
        trades.append(trade)
    if trades and not contract.trades:
        record["trades"].refuse(f"the contract {contract.id!r} lists no trades for the day")
    return Position(
        contract, carried[PositionSide.LONG], carried[PositionSide.SHORT], tuple(trades)
    )


def _read_asset(record: Field, nearest: Mapping[str, str]) -> Warrant | Security:
    if record["type"].choice(("warrant", "security")) == "security":
        record.allow_only("type", "market_value", "discount_rate")
        return Security(record["market_value"].balance(), _rate(record["discount_rate"]))
    record.allow_only("type", "product", "quantity", "discount_rate")
    product = record["product"].identifier()
    if product not in nearest:
        record["product"].refuse(f"no contract in {product!r} gives the warrant a price (Art. 69)")
    return Warrant(
        reference=nearest[product],
        quantity=record["quantity"].positive_decimal(),
        discount_rate=_rate(record["discount_rate"], most=MAX_WARRANT_RATE),
    )


def _price(field: Field, tick: Decimal) -> Decimal:
    price = field.positive_decimal()
    if Fraction(price) % Fraction(tick):
        field.refuse(f"{price:f} is not a multiple of the tick, {tick:f}")
    return price


def _rate(field: Field, most: Decimal = Decimal(1)) -> Decimal:
    rate = field.positive_decimal()
    if rate > most:
        field.refuse(f"a fraction of at most {most} is expected, not {rate:f}")
    return rate
