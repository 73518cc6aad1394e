from decimal import Decimal

import pytest

from tables.bids import MAX_BIDS, BidRow, read_bid_file, write_bid_template
from tables.numbers import parse_price, parse_whole
from tables.problems import Unreadable

HEADER = "Lot,Price,Volume (10000 yuan)\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + 'A,99.125,"1,000"',
        "Volume (million RMB),LOT,Price (yuan per 100)\n10,A,99.1250",
        "标的;价格;投标量(元)\nA;99,1250;10.000.000",
    ],
)
def test_spellings_of_one_bid(text):
    assert read_bid_file(text.encode()) == [BidRow(2, "A", Decimal("99.125"), 1000)]


def test_lots_left_blank_in_the_template_are_no_bids():
    template = write_bid_template(["A", "B"], language="zh-hans", format="csv")
    assert read_bid_file(template + b"B,2.5%,\nC,,30") == [
        BidRow(4, "B", Decimal("2.5"), None),
        BidRow(5, "C", None, 30),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "A,99.12345,1", "Row 2, column “Price”.*4 decimal places"),
        (HEADER + "A,99,1.5", "whole number of 10,000"),
        (HEADER + "A,99,-1", "above zero"),
        (HEADER + "A,99,1\n,98,1", "Row 3, column “Lot”"),
        (HEADER + "A,,", "no bids"),
        (HEADER + "A,99,1\n" * (MAX_BIDS + 1), "more than 2,000 rows"),
        ("Lot,Price,Volume\nA,99,1", "known unit"),
        ("Lot,Price (万元)\nA,99", "Remove the unit"),
        ("Lot,Price,Vlume (万元)\nA,99,1", "column is not known"),
        ("Lot;Price;Volume (万元)\nA;99,125;1", "thousands or decimals"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(Unreadable, match=cause):
        read_bid_file(text.encode())


@pytest.mark.parametrize(
    ("text", "price"), [("99.125", "99.1250"), ("２.５％", "2.5000"), ("-0.1 %", "-0.1000")]
)
def test_a_typed_price(text, price):
    assert str(parse_price(text)) == price


@pytest.mark.parametrize("text", ["99,125", "99,5", "99.12345", "1万", "$99", "1e2", "", "9" * 26])
def test_a_price_that_is_refused(text):
    with pytest.raises(Unreadable):
        parse_price(text)


def test_a_typed_whole_number():
    assert [parse_whole(text) for text in ("1,000", "１０００", "1000.00")] == [1000] * 3


@pytest.mark.parametrize("text", ["1.000", "1.5", "-1", "500万", "500元", ""])
def test_a_whole_number_that_is_refused(text):
    with pytest.raises(Unreadable):
        parse_whole(text)
