"""Staff correct the business calendar, since holidays are fixed anew each year."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.settlement.models import CalendarCorrection
from groundwork import calendar, clock
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from groundwork.roles import STAFF, require_role
from members.models import User
from oversight import approvals, audit

SATURDAY = 5
CORRECTED = {
    True: Phrase(
        "calendar.opened", gettext_noop("Made %(date)s a business day. Reason: %(reason)s")
    ),
    False: Phrase("calendar.closed", gettext_noop("Made %(date)s a holiday. Reason: %(reason)s")),
}


@dataclass(frozen=True)
class UnusualDay:
    date: date
    is_business_day: bool
    correction: str

    @property
    def corrected(self) -> bool:
        return bool(self.correction)


@calendar.CORRECTIONS.add
def _correction_of(day: date) -> Iterator[bool]:
    return iter(
        CalendarCorrection.objects.filter(date=day).values_list("is_business_day", flat=True)
    )


def unusual_days(year: int) -> list[UnusualDay]:
    """Weekday holidays, working weekends, and every corrected day."""
    corrections = {row.date: row for row in CalendarCorrection.objects.filter(date__year=year)}
    days, day = [], date(year, 1, 1)
    while day.year == year:
        if row := corrections.get(day):
            days.append(UnusualDay(day, row.is_business_day, row.reason))
        elif (works := calendar.is_published_business_day(day)) == (day.weekday() >= SATURDAY):
            days.append(UnusualDay(day, works, ""))
        day += timedelta(days=1)
    return days


@transaction.atomic
def correct_day(*, actor: User, date: date, is_business_day: bool, reason: str) -> None:
    """Deadlines that are already set stay as they are."""
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say why the day is changed."))
    if date < timezone.localdate(clock.now()):
        raise Invalid("time_passed", _("A day that has passed cannot be changed."), field="date")
    if calendar.is_business_day(date) == is_business_day:
        raise Invalid("unchanged", _("The calendar already says so."), field="date")
    if calendar.is_published_business_day(date) == is_business_day:
        CalendarCorrection.objects.filter(date=date).delete()
    else:
        values = {"is_business_day": is_business_day, "reason": reason}
        CalendarCorrection.objects.update_or_create(date=date, defaults=values)
    audit.record(CORRECTED[is_business_day](date=date, reason=reason), actor=actor)
