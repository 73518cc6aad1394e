from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portfolios.files import (
    PortfolioFile,
    group_by,
    read_portfolio,
    sample_portfolio,
    slices,
    split_fields,
    totals,
    write_portfolio,
)
from portfolios.files.products import PRODUCTS
from tables.problems import Unreadable


def summed(product, parts):
    sums = {}
    for part in parts:
        for name, amount, unit in totals(product, part):
            sums[name, unit] = sums.get((name, unit), 0) + amount
    return sums


def read_back(product, positions):
    data = write_portfolio(PortfolioFile(product, positions), language="en", format="csv")
    return read_portfolio(data).positions


@pytest.mark.parametrize("product", PRODUCTS)
def test_slices_and_groups_add_up_to_the_whole_and_are_sound(product):
    whole = sample_portfolio(product).positions
    fields = split_fields(product)
    groupings = [group_by(product, whole, key, date(2015, 1, 1)).values() for key in fields]
    for parts in (slices(product, whole, 7), *groupings):
        assert summed(product, parts) == summed(product, [whole])
        assert all(read_back(product, part) == part for part in parts)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(10**4, 10**13), st.integers(10**4, 10**6), st.integers(1, 9))
def test_a_slice_of_a_rounded_trade_still_passes_its_check(cents, pips, count):
    base, rate = Decimal(cents).scaleb(-2), Decimal(pips).scaleb(-4)
    figures = {"base_amount": f"{base}", "rate": f"{rate}", "term_amount": f"{base * rate:.2f}"}
    parts = slices("fx", [sample_portfolio("fx").positions[0] | figures], count)
    trades = read_back("fx", [trade for (trade,) in parts])
    for key in ("base_amount", "term_amount"):
        assert sum(Decimal(trade[key]) for trade in trades) == Decimal(figures[key])


def test_odd_units_of_bonds_go_round():
    bonds = [b | {"face_value": "10000.00"} for b in sample_portfolio("bond").positions]
    assert slices("bond", bonds, 2) == [bonds[:1], bonds[1:]]
    with pytest.raises(Unreadable, match="too small for 3 slices"):
        slices("bond", bonds, 3)


def test_a_band_of_tenors_takes_in_its_last_day():
    swap = sample_portfolio().positions[:1]
    assert list(group_by("irs", swap, "tenor", date(2015, 10, 21))) == ["1M-3M"]
    assert list(group_by("irs", swap, "tenor", date(2015, 10, 20))) == ["3M-6M"]
