import json
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebooks.calculate import penalty
from rulebooks.penalties import daily_penalty
from tests.rulebooks.test_bad_input import refusal, with_value
from tests.rulebooks.worked_examples import FOLDER, json_blocks

DOCUMENT, ANSWER = json_blocks((FOLDER / "penalty.md").read_text(encoding="utf-8"))
FIRST = date(2026, 3, 6)
DAYS = st.integers(0, 12).map(lambda days: FIRST + timedelta(days=days))
FEN = st.integers(0, 10**9)
TERMS = st.fixed_dictionaries(
    {
        "amount": FEN,
        "receivable": FEN,
        "daily_rate": st.decimals(0, 1, places=7),
        "default_date": st.just(FIRST),
        "until": DAYS,
        "payments": st.lists(st.tuples(DAYS, st.integers(0, 10**8)), max_size=4),
    }
)


def test_the_worked_example():
    assert penalty(DOCUMENT) == ANSWER


@given(TERMS)
def test_it_is_the_sum_over_the_days_of_what_was_open_as_each_began(terms):
    fen_days = 0
    for passed in range((terms["until"] - FIRST).days + 1):
        paid = sum(fen for day, fen in terms["payments"] if (day - FIRST).days < passed)
        fen_days += max(terms["amount"] - terms["receivable"] - paid, 0)
    found = daily_penalty(**terms)
    assert sum(period.base * period.days for period in found.periods) * 100 == fen_days
    exact = fen_days * terms["daily_rate"] / 100
    assert found.penalty == exact.quantize(Decimal("0.01"), ROUND_HALF_UP)


@given(TERMS, DAYS, FEN)
def test_a_further_payment_never_raises_it_and_order_does_not_matter(terms, day, fen):
    more = [*terms["payments"], (day, fen)]
    lower = daily_penalty(**terms | {"payments": more})
    assert lower.penalty <= daily_penalty(**terms).penalty
    assert lower == daily_penalty(**terms | {"payments": more[::-1]})


@pytest.mark.parametrize(
    ("path", "text", "named"),
    [
        ("amount", "-1", "amount: a balance cannot be negative"),
        ("amount", "1", "payments: they add up to more"),
        ("daily_rate", "5", "daily_rate: must be from 0 to 1"),
        ("kind", '"assets"', "receivable: nothing is set off"),
        ("until", '"2026-03-05"', "until: lies before"),
        ("payments[0].date", '"2026-03-05"', "payments[0].date: lies before"),
        ("payments[0].remarks", "1", "payments[0].remarks: unknown"),
    ],
)
def test_a_bad_field_is_named(path, text, named):
    spoilt = with_value(json.loads(json.dumps(DOCUMENT)), path, text)
    assert refusal(penalty, spoilt).startswith(named)
