"""Business days, with the weekends that China works in exchange for its holidays."""

from datetime import date, datetime, timedelta

import holidays
from django.conf import settings
from django.utils import timezone


def is_business_day(day: date) -> bool:
    calendar = holidays.country_holidays(settings.BUSINESS_CALENDAR, years=day.year)
    return calendar.is_working_day(day)


def business_days_after(start: datetime, days: int) -> datetime:
    """The same time on the CCP's wall clock, that many business days on."""
    moment = timezone.localtime(start, timezone.get_default_timezone())
    while days:
        moment += timedelta(days=1)
        days -= is_business_day(moment.date())
    return moment
