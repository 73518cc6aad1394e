"""The times that each service gives an applicant, on the CCP's own wall clock."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from groundwork.calendar import business_days_after, is_business_day
from groundwork.figures import moment
from members.models import ListedProduct, Product

ARTICLES: dict[str, str] = {
    Product.IRS: gettext_noop("Art. 41"),
    Product.FX: gettext_noop("Art. 55"),
    Product.BOND: gettext_noop("Art. 69"),
    ListedProduct.STANDARD_RATES: gettext_noop("Art. 78"),
    ListedProduct.COMMODITY: gettext_noop("Art. 85"),
}
NOTICE = timedelta(hours=21)
FIRST_OPENING, LAST_CLOSE = time(9), time(15, 30)
TRANSFERS_UNTIL, APPLICATIONS_UNTIL = time(15), time(17)
END_OF_DAY = time(23, 59, 59)


def article_of(case: Case) -> str:
    """In English."""
    linked = case.kind == Case.Kind.LINKED
    return gettext_noop("Art. 45") if linked else ARTICLES[case.service.product]


def local(when: datetime) -> datetime:
    return timezone.localtime(when, timezone.get_default_timezone())


def on(day: date, at: time) -> datetime:
    return datetime.combine(day, at, timezone.get_default_timezone())


def _next_day(when: datetime, at: time) -> datetime:
    return on(business_days_after(when, 1).date(), at)


def _arrived_by(received_at: datetime, cut_off: time) -> bool:
    return is_business_day(local(received_at).date()) and local(received_at).time() <= cut_off


def transfer_due(case: Case, received_at: datetime) -> datetime:
    if _arrived_by(received_at, TRANSFERS_UNTIL):
        return on(local(received_at).date(), END_OF_DAY)
    # The trading centre has to have an FX transfer in the morning (Art. 55(ii)1).
    return _next_day(received_at, time(11) if case.service.product == Product.FX else END_OF_DAY)


def earliest_opening(received_at: datetime) -> datetime:
    """A form that misses the day's cut-off counts as received the next business morning."""
    if not _arrived_by(received_at, APPLICATIONS_UNTIL):
        received_at = _next_day(received_at, FIRST_OPENING)
    return received_at + NOTICE


def window_faults(
    case: Case, received_at: datetime, opens_at: datetime, closes_at: datetime
) -> Iterator[tuple[str, str]]:
    """Each with its field. The bond service leaves the times to the CCP (Art. 69(ii)2)."""
    if case.service.product == Product.BOND:
        return
    article = _(article_of(case))
    if opens_at < (earliest := earliest_opening(received_at)):
        text = _(
            "Bidding opens at least 21 hours after the application, which has to arrive by 17:00 "
            "on a business day. Here that is %(earliest)s (%(article)s)."
        )
        yield "opens_at", text % {"earliest": moment(earliest), "article": article}
    for field, when in (("opens_at", local(opens_at)), ("closes_at", local(closes_at))):
        if not (is_business_day(when.date()) and FIRST_OPENING <= when.time() <= LAST_CLOSE):
            text = _("%(when)s is not between 09:00 and 15:30 on a business day (%(article)s).")
            yield field, text % {"when": moment(when), "article": article}


def confirmation_due(case: Case, closes_at: datetime, transfer_date: date | None) -> datetime:
    if transfer_date:
        return on(max(transfer_date, local(closes_at).date()), APPLICATIONS_UNTIL)
    if case.service.product == Product.FX:
        return _next_day(closes_at, time(10))
    return min(closes_at + timedelta(hours=24), _next_day(closes_at, TRANSFERS_UNTIL))
