"""Tenors, such as 3M, 3 months or 3个月, in the annex's short form."""

import re

from tables.characters import plain
from tables.columns import Column
from tables.problems import Unreadable, excerpt, gettext_noop

_PERIODS = {
    **dict.fromkeys(["D", "DAY", "DAYS", "天", "日"], "D"),
    **dict.fromkeys(["W", "WEEK", "WEEKS", "周"], "W"),
    **dict.fromkeys(["M", "MONTH", "MONTHS", "月", "个月"], "M"),
    **dict.fromkeys(["Y", "YR", "YEAR", "YEARS", "年"], "Y"),
}
_TENOR = re.compile(rf"([1-9][0-9]{{0,2}}(?:\.[0-9]{{1,2}})?) ?({'|'.join(_PERIODS)})")


def parse_tenor(text: str) -> str | None:
    written = plain(text).upper()
    if written in ("ON", "O/N", "隔夜"):
        return "ON"
    match = _TENOR.fullmatch(written)
    return match[1] + _PERIODS[match[2]] if match else None


class Tenor(Column):
    def normalise(self, text: str) -> str:
        if tenor := parse_tenor(text):
            return tenor
        raise Unreadable.because(
            gettext_noop("“%(value)s” is not a tenor. Write it as 7D, 3M or 5Y."),
            value=excerpt(text),
        )
