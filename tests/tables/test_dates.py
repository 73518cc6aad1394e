from datetime import date

import pytest

from tables.notation import Notation
from tables.problems import Unreadable


def read(text, *beside):
    return Notation(number_texts=[], date_texts=[text, *beside], delimiter=",").date(text)


@pytest.mark.parametrize(
    "text",
    [
        "2015-01-21",
        "2015/1/21",
        "2015.01.21",
        "20150121",
        "2015年1月21日",
        "２０１５－０１－２１",
        "21/01/2015",
        "21.1.2015",
        "1/21/2015",
        "1/21/15",
        "21-Jan-15",
        "21JAN2015",
        "21st January 2015",
        "Wednesday, January 21, 2015",
        "2015-01-21 00:00:00",
        "2015-01-21T00:00:00.000Z",
        "1/21/2015 12:00:00 AM",
    ],
)
def test_usual_spellings(text):
    assert read(text) == date(2015, 1, 21)


def test_other_dates_settle_the_order_of_day_and_month():
    assert read("03/04/2015", "21/01/2015") == date(2015, 4, 3)
    assert read("03/04/2015", "01/21/2015") == date(2015, 3, 4)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["03/04/2015", "2015-01-21"], "could be 2015-03-04 or 2015-04-03"),
        (["21/01/15"], "could be 2015-01-21 or 2021-01-15"),
        (["21/01/2015", "01/22/2015"], "different orders"),
        (["2015-02-29"], "not a possible date"),
        (["0215-01-21"], "not a possible date"),
        (["42025"], "day number"),
        (["2015-01-20T16:00:00Z"], "time zone"),
    ],
)
def test_doubtful_dates_are_refused(texts, cause):
    with pytest.raises(Unreadable, match=cause):
        read(*texts)
