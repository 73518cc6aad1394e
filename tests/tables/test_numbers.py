from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tables.numbers import parse_money
from tables.problems import Unreadable


@pytest.mark.parametrize(
    ("typed", "amount"),
    [
        ("-155000000", "-155000000.00"),
        ("-155,000,000.5", "-155000000.50"),
        ("1,234", "1234.00"),
        (" 1 234 567.89 ", "1234567.89"),
        ("1\u202f234\u00a0567,89", "1234567.89"),
        ("1'234’567.89", "1234567.89"),
        ("1.234.567,89", "1234567.89"),
        ("1.234.567", "1234567.00"),
        ("1.234,5", "1234.50"),
        ("－１，２３４．５０", "-1234.50"),
        ("12。5", "12.50"),
        ("\u22125", "-5.00"),
        ("– 5", "-5.00"),
        ("\u200e-5", "-5.00"),
        ("(1,234.50)", "-1234.50"),
        ("（￥5）", "-5.00"),
        ("¥(5)", "-5.00"),
        ("+5", "5.00"),
        ("-¥5", "-5.00"),
        ("cny -5", "-5.00"),
        ("5 RMB", "5.00"),
        ("人民币5元", "5.00"),
        ("-1.55亿", "-155000000.00"),
        ("负1.234亿元", "-123400000.00"),
        ("15,500 万", "155000000.00"),
        ("0.000001万", "0.01"),
        (".5", "0.50"),
        ("1.2300", "1.23"),
        ("-0", "0.00"),
        ("(0.00)", "0.00"),
        ("999,999,999,999,999.99", "999999999999999.99"),
    ],
)
def test_amounts_as_people_type_them(typed, amount):
    assert str(parse_money(typed)) == amount


@pytest.mark.parametrize(
    ("cause", "texts"),
    [
        ("either thousands or decimals", ["1.234", "1.230", "1,23", "1234,56", "0,123", "1,23万"]),
        ("either thousands or decimals", ["1,234.000", "1.234,000", "1 234,000", "1,0000"]),
        ("out of place", ["12,34,567", "1,234 567", "1 23", "1..5", "1.2.3", "."]),
        ("sign", ["--5", "+-5", "(-5)", "-(5)", "(+5)", "(5", "5)", "5-", "-5-"]),
        ("exponent", ["1e6", "1.5E+08"]),
        ("not a number", ["NaN", "Infinity", "10²", "①", "٣", "1_000", "5%", "-", "1-2", "5\0"]),
        ("not a number", ["5m", "1,234,", "5 MIO", "1亿5000万", "5万万", "$5元", "\ud800", "万5"]),
        ("finer than", ["0.001", "1234.567", "0.0000001万"]),
        ("too large", ["1000000000000000", "-10000000亿"]),
        ("too many digits", ["1." + "0" * 40 + "1"]),
        ("too long", ["1" * 100_000]),
        ("Enter an amount", ["", "\u3000"]),
    ],
)
def test_what_could_be_a_slip_is_refused_with_its_cause(cause, texts):
    for text in texts:
        with pytest.raises(Unreadable, match=cause):
            parse_money(text)


def test_another_currency_is_refused_when_the_currency_is_known():
    assert parse_money("¥5", currency="CNY") == parse_money("$5", currency="HKD") == 5
    with pytest.raises(Unreadable, match="Give the amount in CNY"):
        parse_money("USD 5", currency="CNY")


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**17) + 1, 10**17 - 1), st.sampled_from([",", " ", "'", ""]))
def test_any_amount_reads_back_under_any_grouping(fen, separator):
    amount = Decimal(fen).scaleb(-2)
    assert parse_money(f"{amount:,.2f}".replace(",", separator)) == amount


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.text("0123456789.,' -+()万亿元¥e１²") | st.text())
def test_any_text_gives_two_places_or_a_message(text):
    try:
        amount = parse_money(text)
    except Unreadable as refusal:
        message = str(refusal)
        assert message.isprintable()
    else:
        assert amount.as_tuple().exponent == -2
        assert abs(amount) < 10**15
