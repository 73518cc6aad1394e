"""Business days, with the weekends that China works in exchange for its holidays."""

from datetime import date, datetime, timedelta
from functools import cache

import holidays
from django.conf import settings
from django.utils import timezone

from groundwork.slots import Slot

# A provider yields whether the day is a business day, if staff have corrected it.
CORRECTIONS: Slot[[date], bool] = Slot()


@cache
def _published(country: str, year: int) -> holidays.HolidayBase:
    return holidays.country_holidays(country, years=year)


def is_published_business_day(day: date) -> bool:
    return _published(settings.BUSINESS_CALENDAR, day.year).is_working_day(day)


def is_business_day(day: date) -> bool:
    corrections = CORRECTIONS.gather(day)
    return corrections[0] if corrections else is_published_business_day(day)


def business_days_after(start: datetime, days: int) -> datetime:
    """The same time on the CCP's wall clock, that many business days on."""
    moment = timezone.localtime(start, timezone.get_default_timezone())
    while days:
        moment += timedelta(days=1)
        days -= is_business_day(moment.date())
    return moment
