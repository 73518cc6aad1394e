import csv
from datetime import date

import pytest

from portfolios.files import exchange, sample_portfolio
from portfolios.files.products import PRODUCTS
from tests.portfolios.files.refusals import problems_of

TRADES = sample_portfolio("fx").positions
CSV = {"language": "en", "format": "csv"}


@pytest.mark.parametrize("product", PRODUCTS)
def test_the_template_of_hedges_is_read(product):
    hedges = exchange.read_hedges(
        exchange.write_hedge_template(product, language="zh-hans", format="csv")
    )
    assert (hedges.product, hedges.warnings) == (product, [])
    assert hedges.positions[0] == sample_portfolio(product).positions[0]


def test_the_parties_of_a_hedge_stay_with_their_trade():
    text = (
        "Product,Value date,Buyer,Seller,Pair,Base amount,Rate,Term amount,Counterparty,Trader ID\n"
        "Forward,2020-01-21,CCP,Defaulter,USDCNY,100,7.1,710,Bank A,007\n"
        "Spot,2019-10-21,CCP,Defaulter,USDCNY,100,7.0,700,Bank B,"
    )
    hedges = exchange.read_hedges(text.encode())
    assert [trade["kind"] for trade in hedges.positions] == ["spot", "forward"]
    parties = [(party["counterparty"], party["trader_id"]) for party in hedges.parties]
    assert parties == [("Bank B", ""), ("Bank A", "007")]


def test_trader_ids():
    text = exchange.write_trader_id_template(**CSV).decode() + "A,0012\n"
    assert exchange.read_trader_ids(text.encode()) == [exchange.TraderId(2, "A", "0012")]
    (twice,) = problems_of(text + "A,0013", exchange.read_trader_ids)
    assert twice.render().startswith("Row 3, column “Member”: Row 2 has this already")


@pytest.mark.parametrize(("language", "format"), [("en", "csv"), ("zh-hans", "xlsx")])
def test_exercise_decisions_read_back(language, format):
    decisions = [(TRADES[-1], True), (TRADES[-1] | {"trade_id": "007"}, False)]
    data = exchange.write_exercise_decisions(decisions, language=language, format=format)
    read = [(row.trade_id, row.exercise) for row in exchange.read_exercise_decisions(data)]
    assert read == [("FX0006", True), ("007", False)]


def test_an_option_left_undecided_is_refused():
    text = exchange.write_exercise_template(TRADES[-1:], **CSV).decode()
    (problem,) = problems_of(text, exchange.read_exercise_decisions)
    assert (problem.row, problem.column) == (2, "Decision")


def test_transfers_name_both_sides_on_every_row():
    transfers = [
        exchange.Transfer(name, "fx", TRADES[2:3], date(2019, 10, 18), "D", "001", winner, "002")
        for name, winner in [("P1", "=A"), ("P2", "B")]
    ]
    text = exchange.write_transfers(transfers, **CSV).decode("utf-8-sig")
    rows = [
        (r["Portfolio"], r["Transferee"], r["Trade ID"]) for r in csv.DictReader(text.split("\n"))
    ]
    assert rows == [("P1", "'=A", "FX0003"), ("P2", "B", "FX0003")]
