"""Dates as people and spreadsheets write them."""

import re
from datetime import date

from tables.characters import plain
from tables.problems import Unreadable, excerpt, gettext_noop

ORDERS = frozenset(["ymd", "dmy", "mdy"])
FIRST_YEAR, LAST_YEAR = 1980, 2199

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTHS.split(" "), start=1)
    for spelling in (name, name[:3], name[:4])
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_TIME = re.compile(
    r"(?:t|,? )(?P<clock>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?)(?: ?[ap]m)?"
    r"(?P<zone> ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?))?$"
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4})([0-9]{2})([0-9]{2})|([0-9]{4}) ?年 ?([0-9]{1,2}) ?月 ?([0-9]{1,2}) ?[日号]?"
)
_NUMERIC = re.compile(r"([0-9]{1,4})(?P<gap>[-/. ]) ?([0-9]{1,2})(?P=gap) ?([0-9]{1,4})")
_DAY = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = r"[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*"
_YEAR = r"(?P<y>[0-9]{4}|[0-9]{2})"
_NAMED = [
    re.compile(_DAY + _MONTH + _YEAR),
    re.compile(_MONTH + _DAY + "[-/, ]+" + _YEAR),
    re.compile("(?P<y>[0-9]{4})" + _MONTH + _DAY),
]


def date_readings(text: str) -> dict[str, date]:
    """The date that the text stands for under each order of day, month and year that fits it.

    A date that spells out its own order, such as 2015-01-21, is the same under all three.
    """
    written = _without_time(_WEEKDAY.sub("", plain(text).lower()), text)
    readings: dict[str, date | None] = {}
    if match := _YEAR_FIRST.fullmatch(written):
        readings = dict.fromkeys(ORDERS, _date(*filter(None, match.groups())))
    elif match := _NUMERIC.fullmatch(written):
        first, _, second, third = match.groups()
        if len(first) == 4:
            readings = dict.fromkeys(ORDERS, _date(first, second, third))
        else:
            readings = {
                "ymd": _date(first, second, third),
                "dmy": _date(third, second, first),
                "mdy": _date(third, first, second),
            }
    for pattern in _NAMED:
        if (match := pattern.fullmatch(written)) and match["m"] in _MONTH_NUMBERS:
            month = str(_MONTH_NUMBERS[match["m"]])
            readings = dict.fromkeys(ORDERS, _date(match["y"], month, match["d"]))
    valid = {order: day for order, day in readings.items() if day}
    if not valid:
        raise not_a_date(text)
    return valid


def not_a_date(text: str) -> Unreadable:
    if re.fullmatch(r"[2-9][0-9]{4}(?:\.[0-9]+)?", text):
        # Workbooks count days from 1900 or from 1904, and the number alone does not say which.
        message = gettext_noop(
            "“%(value)s” looks like a spreadsheet's day number. Format the column as dates and "
            "save the file again."
        )
    else:
        message = gettext_noop(
            "“%(value)s” is not a possible date. Write year, month and day, such as 2015-01-21."
        )
    return Unreadable.because(message, value=excerpt(text))


def _without_time(written: str, text: str) -> str:
    time = _TIME.search(written)
    if time is None:
        return written
    if time["zone"] and time["clock"].strip("0:.,"):
        raise Unreadable.because(
            gettext_noop(
                "The day of “%(value)s” depends on the time zone. Write the date alone, such as "
                "2015-01-21."
            ),
            value=excerpt(text),
        )
    return written[: time.start()]


def _date(year: str, month: str, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:
        number = FIRST_YEAR + (number - FIRST_YEAR) % 100
    if not FIRST_YEAR <= number <= LAST_YEAR or len(day) > 2:
        return None
    try:
        return date(number, int(month), int(day))
    except ValueError:
        return None
