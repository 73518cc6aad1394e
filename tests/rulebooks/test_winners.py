from decimal import Decimal

import pytest

from rulebooks.calculate import winners
from rulebooks.winners import Bid, rank_whole
from tests.rulebooks.sample_documents import whole_lot


def test_the_last_bid_stands_and_the_earlier_of_equals_wins():
    lot = whole_lot(
        ("A", "-152000000.00"),
        ("B", "-155000000.00"),
        ("C", "-155000000.00"),
        ("A", "-158000000.00"),
    )
    assert winners(lot) == {
        "awards": [{"bid": "b2", "bidder": "B", "volume": 1, "price": "-155000000.00"}],
        "unsold": 0,
        "rejected": [],
    }


def test_repeating_a_price_takes_the_later_time():
    prices = [("A", 5), ("C", -1), ("B", 5), ("A", 5), ("D", 6)]
    bids = [Bid(f"b{n}", bidder, Decimal(price)) for n, (bidder, price) in enumerate(prices, 1)]
    assert [bid.id for bid in rank_whole(bids)] == ["b5", "b3", "b4", "b2"]


@pytest.mark.parametrize(
    ("lot", "winner", "rejected"),
    [
        (whole_lot(("A", "3"), ("B", "2"), ("C", "2"), direction="sell"), "b2", {}),
        (whole_lot(("A", "5"), ("A", "4.99"), reserve="5"), "b1", {"b2": "below_reserve"}),
        (whole_lot(("A", "-1"), ("B", "0"), reserve="0"), "b2", {"b1": "below_reserve"}),
        (
            whole_lot(("A", "5"), ("A", "5.01"), reserve="5", direction="sell"),
            "b1",
            {"b2": "above_reserve"},
        ),
        (whole_lot(("A", "-0.75"), ("B", "-0.005"), tick="0.25"), "b1", {"b2": "off_tick"}),
        (
            whole_lot(("A", "1"), ("A", "5"), ("B", "6"), ("A", "9"), bid_limit=1, reserve="2"),
            "b3",
            {"b1": "below_reserve", "b4": "over_bid_limit"},
        ),
        (whole_lot(("A", "1"), ("B", "1"), volume=1, ties="pro-rata", reserve=None), "b1", {}),
    ],
)
def test_a_bid_that_breaks_a_term_is_rejected_alone(lot, winner, rejected):
    answer = winners(lot)
    assert [award["bid"] for award in answer["awards"]] == [winner]
    assert {entry["bid"]: entry["reason"] for entry in answer["rejected"]} == rejected


def test_a_lot_with_no_bid_is_unsold():
    assert winners(whole_lot()) == {"awards": [], "unsold": 1, "rejected": []}


@pytest.mark.parametrize(
    ("written", "printed"),
    [("1e3", "1000.00"), ("-0.0", "0.00"), ("1.85250", "1.8525"), ("1e-8", "0.00000001")],
)
def test_a_price_is_printed_in_full(written, printed):
    assert winners(whole_lot(("A", written)))["awards"][0]["price"] == printed


@pytest.mark.parametrize(("direction", "sign"), [("buy", ""), ("sell", "-")])
def test_prices_are_compared_to_their_last_digit(direction, sign):
    price = sign + "9" * 24 + "." + "0" * 17
    lot = whole_lot(("A", price + "1"), ("B", price + "2"), direction=direction, tick="1e-18")
    assert winners(lot)["awards"][0]["bidder"] == "B"
