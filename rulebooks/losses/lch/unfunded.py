"""The limits on calls for unfunded contributions: Rules F8(c), (d) and R7(c), (d)."""

from calendar import monthrange
from collections.abc import Mapping
from datetime import date

from rulebooks.fields import Field
from rulebooks.losses.default import balances
from rulebooks.losses.inputs import Input, Kind
from rulebooks.money import Fen
from tables.problems import gettext_noop

MAX_DEFAULTS = 3
PERIOD_MONTHS = 6

FIELDS = ("notice_date", "earlier_notices")
INPUTS = (
    Input("notice_date", Kind.DATE, gettext_noop("Date of this default's first unfunded call")),
    Input(
        "earlier_notices",
        Kind.DATES,
        gettext_noop("Date of the first unfunded call in each earlier default"),
    ),
)


def callable_amounts(
    case: Field, members: Mapping[str, Field], name: str, caps: Mapping[str, Fen] | None = None
) -> dict[str, Fen]:
    """What can be called of each member's field `name`, within its cap for one default."""
    amounts = balances(members, name)
    if not _may_call(case):
        return dict.fromkeys(amounts, 0)
    return {key: min(amount, caps[key]) if caps else amount for key, amount in amounts.items()}


def _may_call(case: Field) -> bool:
    earlier = case.get("earlier_notices", []).elements()
    if not earlier and "notice_date" not in case.entries():
        return True
    today = case["notice_date"].day()
    for notice in earlier:
        if notice.day() > today:
            notice.refuse(f"is after notice_date, {today}")
    period: list[date] = []
    for day in (*sorted(notice.day() for notice in earlier), today):
        period = [*period, day] if period and _in_period(day, start=period[0]) else [day]
    return len(period) <= MAX_DEFAULTS


def _in_period(day: date, start: date) -> bool:
    months = (day.year - start.year) * 12 + day.month - start.month
    if months != PERIOD_MONTHS:
        return months < PERIOD_MONTHS
    return day.day < min(start.day, monthrange(day.year, day.month)[1])
