from dataclasses import replace
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from rulebooks.calculate import daily_settlement
from rulebooks.futures.accounts import (
    Account,
    Effect,
    MemberType,
    Position,
    Security,
    Trade,
    settle_day,
)
from rulebooks.futures.prices import Contract, MarketTrade
from rulebooks.lots import TradeSide
from tests.rulebooks.generated_defaults import repeatable

TERMS = {"lot_size": 3, "tick": "0.01", "price_limit": "0.05", "margin_rate": "0.07"}
CONTRACT = Contract(
    "X1", "X", "2025-01", 3, Decimal("0.01"), Decimal("0.05"), Decimal("0.07"), Decimal(100)
)
EMPTY = Account("A", MemberType.FUTURES_FIRM, 0, 0, 0)
MINIMUM = 2_000_000
prices = st.integers(9500, 10500).map(lambda fen: Decimal(fen) / 100)
fen = st.integers(0, 9).map(lambda millions: millions * 100_000_001)


def statement(account):
    return settle_day([], [account]).members["A"]


@repeatable
@given(st.lists(st.builds(MarketTrade, st.integers(1, 9), prices), min_size=1), st.integers(0, 9))
def test_what_the_buyer_gains_the_seller_loses(market, carried):
    contract = replace(CONTRACT, trades=market)
    accounts = []
    for side, lots in ((TradeSide.BUY, (carried, 0)), (TradeSide.SELL, (0, carried))):
        trades = [Trade(side, Effect.OPEN, each.lots, each.price) for each in market]
        accounts.append(replace(EMPTY, id=side, positions=[Position(contract, *lots, trades)]))
    day = settle_day([contract], accounts)
    price, buyer, seller = day.prices["X1"].price, day.members["buy"], day.members["sell"]
    volume, paid = sum(t.lots for t in market), sum(t.lots * t.price for t in market)
    assert abs(price * volume - paid) <= volume * contract.tick / 2
    value = 3 * (carried + volume) * price
    assert buyer.variation == -seller.variation == value - 3 * (paid + carried * 100)
    assert 0 <= seller.trading_margin - value * contract.margin_rate < Decimal("0.01")


@repeatable
@given(st.tuples(*[fen] * 9), st.sampled_from([1, -1]))
def test_the_balances_follow_the_formulas_as_the_articles_write_them(figures, sign):
    before, old_margin, old_usable, margin, worth, premium, paid_in, paid_out, fees = figures
    account = replace(
        Account("A", MemberType.FUTURES_FIRM, before, old_margin, old_usable),
        trading_margin=margin,
        collateral=[Security(2 * worth, Decimal("0.5"))],
        option_premium=sign * premium,
        deposits=paid_in,
        withdrawals=paid_out,
        fees=fees,
    )
    day = statement(account)
    usable = day.usable_collateral * 100
    assert usable == min(worth, max(4 * day.cash * 100, 0))
    assert (
        day.clearing_deposit * 100
        == (
            before + old_margin - margin + usable - old_usable + sign * premium + paid_in - paid_out
        )
        - fees
    )
    kept = margin * Decimal("0.2") if usable >= margin * Decimal("0.8") else margin - usable
    assert 0 <= max(day.cash - kept / 100 - MINIMUM, 0) - day.withdrawable < Decimal("0.01")
    assert day.margin_call == max(MINIMUM - day.clearing_deposit, 0)
    assert statement(replace(account, withdrawals_barred=True)).withdrawable == 0
    # Neither paying the call nor taking all that is free leaves a call.
    net = int((day.margin_call - day.withdrawable) * 100)
    assert statement(replace(account, deposits=paid_in + net)).margin_call == 0


def test_the_consequence_of_a_call_turns_at_zero_and_at_the_minimum():
    deposits = (-1, 0, MINIMUM * 100 - 1, MINIMUM * 100)
    found = [statement(replace(EMPTY, previous_clearing_deposit=d)).if_unmet for d in deposits]
    assert found == ["risk-management-rules", "no-new-positions", "no-new-positions", None]


def test_prices_and_warrants_keep_to_their_own_product_and_its_order_of_months():
    def contract(key, **more):
        month = {"id": key, "product": key[0], "delivery_month": f"2025-0{key[1]}"}
        return month | TERMS | {"previous_settlement": "100"} | more

    member = {
        "id": "A",
        "type": "ff",
        "previous": {"clearing_deposit": "10", "trading_margin": "0"},
        "allotting_multiplier": "2.5",
        "collateral": [{"type": "warrant", "product": "X", "quantity": 1, "discount_rate": "0.5"}],
    }
    rising = contract("X1", trades=[{"lots": 1, "price": "110"}], price_limit="0.1")
    day = daily_settlement(
        {"contracts": [contract("Y3"), contract("X2"), rising], "members": [member]}
    )
    assert [each["price"] for each in day["prices"].values()] == ["110.00", "105.00", "100.00"]
    assert day["members"]["A"]["discounted_collateral"] == "55.00"
    assert day["members"]["A"]["usable_collateral"] == "25.00"
