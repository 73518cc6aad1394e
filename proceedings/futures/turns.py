"""Changes to one futures service take turns, and its days go forwards."""

from datetime import date

from django.utils.translation import gettext as _

from groundwork.refusals import Invalid, OutOfOrder
from proceedings.futures import selectors


def lock_service(service_id: int) -> None:
    if not selectors.services().select_for_update(no_key=True).filter(pk=service_id).first():
        raise Invalid("wrong_product", _("This service does not clear futures."), field="service")


def require_after_last_day(service_id: int, day: date) -> None:
    if (last := selectors.last_published(service_id)) and day <= last.date:
        message = _("The clearing is published up to %(date)s. Give a later day.")
        raise OutOfOrder("day_published", message % {"date": last.date}, field="date")
