from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from rulebooks.sharing import fill, share_once, split, whole_weights
from tests.rulebooks import naive_reference
from tests.rulebooks.generated_defaults import IDS, repeatable

sizes = st.integers(0, 30) | st.integers(0, 10**25)
weights_and_caps = st.dictionaries(st.sampled_from(IDS), st.tuples(sizes, sizes))


def test_the_three_ways_differ_in_what_becomes_of_the_excess():
    weights, caps = {"A": 1, "B": 1, "C": 2}, {"A": 10, "B": 100, "C": 100}
    assert split(100, weights) == {"A": 25, "B": 25, "C": 50}
    assert share_once(100, weights, caps) == {"A": 10, "B": 25, "C": 50}
    assert fill(100, weights, caps) == {"A": 10, "B": 30, "C": 60}


def test_odd_fen_go_by_remainder_and_then_by_code_point():
    assert split(1, {"A": 1, "B": 2}) == {"A": 0, "B": 1}
    assert split(2, {"a": 1, "M2": 1, "M10": 1, "B": 1}) == {"B": 1, "M10": 1, "M2": 0, "a": 0}


def test_a_weight_of_zero_takes_nothing_even_when_nobody_else_can():
    assert fill(9, {"A": 0, "B": 1}, {"A": 9, "B": 2}) == {"B": 2}
    assert split(9, {"A": 0}) == {}


def test_filling_rounds_only_once():
    # Rounding at each pass would give 2, 1, 3, and A would get the odd fen of C's excess too.
    assert fill(6, {"A": 1, "B": 1, "C": 2}, {"A": 9, "B": 9, "C": 0}) == {"A": 3, "B": 3, "C": 0}


def test_decimal_weights_keep_their_proportions():
    weights = {"A": Decimal("0.125"), "B": Decimal("0.2"), "C": Decimal("1E+2")}
    assert whole_weights(weights) == {"A": 5, "B": 8, "C": 4000}


@repeatable
@given(sizes, weights_and_caps)
def test_each_way_agrees_with_the_naive_reference(amount, payers):
    weights = {key: weight for key, (weight, _) in payers.items()}
    caps = {key: cap for key, (_, cap) in payers.items()}
    assert split(amount, weights) == naive_reference.split(amount, weights)
    assert share_once(amount, weights, caps) == naive_reference.share_once(amount, weights, caps)
    assert fill(amount, weights, caps) == naive_reference.fill(amount, weights, caps)
