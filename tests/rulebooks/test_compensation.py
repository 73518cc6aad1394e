from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from rulebooks.compensation import compensate_for_delivery, compensate_in_cash
from rulebooks.lots import PositionSide, worth

HALF_A_FEN, FEN = Decimal("0.005"), Decimal("0.01")
holdings = st.dictionaries(st.sampled_from("ABCDEF"), st.integers(1, 999), min_size=1)
prices = st.decimals(-50, 500, places=4)
amounts = st.decimals("0.01", 100_000, places=2)
fractions = st.decimals(0, 1, places=4)
sides = st.sampled_from(PositionSide)


@given(sides, amounts, prices, prices, fractions, fractions, holdings)
def test_cash_compensation_is_conserved_and_only_makes_good_a_harm(
    side, multiplier, delivery, market, rate, passed_on, positions
):
    terms = side, multiplier, delivery, market, rate, passed_on
    result = compensate_in_cash(*terms, positions)
    paid = [*result.difference.values(), *result.performance.values(), result.kept]
    assert sum(paid) == result.charged
    assert min(paid) >= 0
    dearer = market - delivery if side is PositionSide.SHORT else delivery - market
    harm = max(dearer, 0) * multiplier * sum(positions.values())
    assert abs(sum(result.difference.values()) - harm) <= HALF_A_FEN
    assert result == compensate_in_cash(*terms, dict(reversed(positions.items())))


@given(amounts, fractions, holdings)
def test_delivery_compensation_is_all_paid_out_by_lots(margin, rate, allocations):
    result = compensate_for_delivery(margin, rate, allocations)
    assert sum(result.compensation.values()) == result.charged
    for key, lots in allocations.items():
        assert abs(result.compensation[key] - lots * margin * rate) < FEN + HALF_A_FEN
    assert result == compensate_for_delivery(margin, rate, dict(reversed(allocations.items())))


@given(st.integers(0, 999), amounts, prices)
def test_the_two_sides_of_a_trade_round_alike(lots, multiplier, price):
    long, short = (worth(side, lots, multiplier, price) for side in PositionSide)
    assert long == -short
    assert abs(long - lots * multiplier * price) <= HALF_A_FEN
