from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from rulebooks.link_adequacy import Breach, EndOfDay, special_margin_owed

fen = st.integers(0, 40)


def test_the_documented_example():
    day = EndOfDay(
        500, 500, margin_tolerance=30, own_funds_left=100, largest_call=31, second_call=20
    )
    assert (day.alert_threshold, day.breaches) == (50, [Breach.ALERT])


@given(fen, fen, fen)
def test_paying_what_is_owed_is_just_enough(requirement, tolerance, paid):
    needs = {"requirement": requirement, "tolerance": tolerance}
    owed = special_margin_owed(**needs, paid=paid)
    assert special_margin_owed(**needs, paid=paid + owed) == 0
    assert not owed or special_margin_owed(**needs, paid=paid + owed - 1) == 1


@given(fen, fen, fen, fen)
def test_rounding_the_threshold_changes_no_verdict(tolerance, own_funds, largest, second):
    day = EndOfDay(0, 0, tolerance, own_funds, largest, second)
    assert bool(day.breaches) == (largest + second > max(tolerance, Fraction(own_funds, 2)))
