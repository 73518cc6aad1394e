"""Whatever is typed or uploaded, a reader gives a value that can be stored, or a message."""

from datetime import date

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tables.bids import read_bid_file
from tables.dates import date_readings
from tables.numbers import MONEY_LIMIT, parse_money, parse_price, parse_whole
from tables.problems import Unreadable
from tests.fuzzing import fuzz


def spellings(*pieces):
    piece = st.sampled_from(pieces) | st.text("0123456789", min_size=1, max_size=5)
    return st.lists(piece | st.characters(), max_size=7).map("".join)


NUMBERS = spellings(*".,' -+−()%万亿元¥$e１٣²½\0\ud800", "E+", "e-", "9" * 30, "NaN", "CNY", "bp")
DATES = spellings(*"-/. ,T:Z年月日号２٣²", "2026", "02", "29", "0000", "9999", "Mar", "th", "00:00")
# A pattern that backtracks would never come back from these.
LONG = [piece * 50_000 + "!" for piece in ("9", "1,", "1 ", "(", " ", "1-", "Mar ")]


def read(reader, given):
    try:
        return reader(given)
    except Unreadable as refusal:
        messages = [problem.render() for problem in refusal.problems]
    assert messages
    assert all(b"\0" not in text.encode() and len(text) < 1000 for text in messages)
    return None


@fuzz(500)
@given(NUMBERS)
def test_a_number(text):
    for reader, places in ((parse_money, 2), (parse_price, 4), (parse_whole, 0)):
        if (figure := read(reader, text)) is not None:
            assert abs(figure) < MONEY_LIMIT
            assert figure == round(figure, places)


@fuzz(500)
@given(DATES)
@example("0000-01-01")
def test_a_date(text):
    assert all(type(day) is date for day in (read(date_readings, text) or {}).values())


@pytest.mark.parametrize("reader", [parse_money, parse_price, parse_whole, date_readings])
def test_a_very_long_text_is_refused(reader):
    assert not any(read(reader, text) for text in LONG)


@fuzz(150)
@given(st.lists(st.tuples(st.text(max_size=3), NUMBERS, NUMBERS), max_size=3))
def test_a_file_of_bids(rows):
    lines = ["Lot\tPrice\tVolume (10000 yuan)", *map("\t".join, rows)]
    for bid in read(read_bid_file, "\n".join(lines).encode(errors="surrogatepass")) or []:
        assert bid.lot
