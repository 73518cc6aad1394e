from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulebooks.calculate import winners
from rulebooks.errors import InputError
from rulebooks.winners import Bid, Direction, Method, Terms, Ties, award_parts

BIDS = [("A", "99.30", 300), ("B", "99.50", 600), ("C", "99.30", 300), ("D", "99.00", 500)]
EXAMPLE = {"method": "american", "volume": 1000, "unit": 10, "minimum": 20, "reserve": "99.10"}


def outcome(bids=BIDS, **terms):
    rows = [
        {"id": f"b{n}", "bidder": bidder, "volume": volume} | ({"price": price} if price else {})
        for n, (bidder, price, volume) in enumerate(bids, 1)
    ]
    answer = winners({**EXAMPLE, "bids": rows, **terms})
    awards = [(row["bid"], row["volume"], row["price"]) for row in answer["awards"]]
    return awards, answer["unsold"], {row["bid"]: row["reason"] for row in answer["rejected"]}


def test_american_with_time_priority():
    awards = [("b2", 600, "99.50"), ("b1", 300, "99.30"), ("b3", 100, "99.30")]
    assert outcome() == (awards, 0, {"b4": "below_reserve"})


def test_dutch_winners_all_pay_the_marginal_price():
    assert {price for _, _, price in outcome(method="dutch")[0]} == {"99.30"}
    assert outcome(method="dutch", volume=600)[0] == [("b2", 600, "99.50")]
    awards, unsold, _ = outcome(method="dutch", volume=5000, reserve="99")
    assert ({price for _, _, price in awards}, unsold) == ({"99.00"}, 3300)


def test_pro_rata_is_in_whole_units_with_equal_remainders_to_the_earlier_bid():
    assert outcome(ties="pro-rata", volume=650)[0][1:] == [("b1", 30, "99.30"), ("b3", 20, "99.30")]
    many = [(f"M{n}", "100", 20) for n in range(12)]
    assert [bid for bid, _, _ in outcome(many, ties="pro-rata", volume=30)[0]] == ["b1", "b2", "b3"]


def test_when_bidders_sell_the_order_turns_round_and_the_reserve_is_a_ceiling():
    awards = [("b4", 500, "99.00"), ("b1", 300, "99.30"), ("b3", 200, "99.30")]
    assert outcome(direction="sell", reserve="99.30") == (awards, 0, {"b2": "above_reserve"})


def test_quantity_serves_by_time_at_the_one_price():
    bids = [("A", None, 700), ("B", None, 2000), ("C", None, 20)]
    assert outcome(bids, method="quantity", price="100.125")[0] == [
        ("b1", 700, "100.125"),
        ("b2", 300, "100.125"),
    ]


def test_a_bid_that_breaks_a_term_is_rejected_alone_and_uses_none_of_the_limit():
    bids = [("A", "99.2", 10), ("A", "99.2", 25), ("A", "99.25", 20), ("A", "99.2", 0)]
    bids += [("A", "99.1", 20), ("A", "99.9", 20)]
    reasons = ["under_minimum", "off_unit", "off_tick", "under_minimum", "over_bid_limit"]
    awards, unsold, rejected = outcome(bids, tick="0.1", bid_limit=1)
    assert (awards, unsold, list(rejected.values())) == ([("b5", 20, "99.10")], 980, reasons)


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"price": "99"}, "price"),
        ({"method": "quantity"}, "price"),
        ({"method": "quantity", "price": "99"}, r"bids\[0\].price"),
        ({"volume": 0}, "volume"),
        ({"unit": "10"}, "unit"),
        ({"ties": "random"}, "ties"),
    ],
)
def test_a_bad_file_names_its_field(terms, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        outcome(**terms)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    rows=st.lists(
        st.tuples(st.sampled_from("ABC"), st.integers(95, 100), st.integers(1, 40)), max_size=12
    ),
    terms=st.builds(
        Terms,
        method=st.sampled_from([Method.AMERICAN, Method.DUTCH]),
        direction=st.sampled_from(Direction),
        ties=st.sampled_from(Ties),
        volume=st.integers(1, 120),
        unit=st.integers(1, 3),
        minimum=st.integers(1, 6),
        reserve=st.none() | st.integers(95, 100).map(Decimal),
        bid_limit=st.none() | st.integers(1, 3),
    ),
)
def test_no_award_passes_its_bid_or_the_lot_and_no_worse_bid_is_served_first(rows, terms):
    bids = [
        Bid(f"b{n}", who, Decimal(price), volume) for n, (who, price, volume) in enumerate(rows)
    ]
    result, merit = award_parts(bids, terms), terms.direction.merit
    won = {award.bid: award.volume for award in result.awards}
    valid = [bid for bid in bids if bid not in {each.bid for each in result.rejected}]
    assert sum(won.values()) + result.unsold == terms.volume
    assert result.unsold >= 0
    for award in result.awards:
        assert award.bid in valid
        assert 0 < award.volume <= award.bid.volume
        assert award.volume % terms.unit == 0
        assert merit(award.price) <= merit(award.bid.price)
    for short in (bid for bid in valid if won.get(bid, 0) < bid.volume):
        assert result.unsold < terms.unit
        assert all(merit(served.price) >= merit(short.price) for served in won)
        if terms.ties is Ties.TIME:
            later = bids[bids.index(short) + 1 :]
            assert not [bid for bid in later if bid.price == short.price and bid in won]
