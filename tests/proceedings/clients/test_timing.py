from datetime import date, datetime

import pytest
from django.utils import timezone

from cases.models import Case
from members.models import ClearingService
from proceedings.clients import timing

pytestmark = pytest.mark.django_db


def at(text):
    """In March 2025, the 3rd is a Monday and the 7th a Friday."""
    return timezone.make_aware(datetime.fromisoformat(f"2025-03-{text}"))


def case(product):
    return Case(kind="client", service=ClearingService(product=product))


@pytest.mark.parametrize(
    ("received", "earliest"),
    [
        ("03 12:00", "04 09:00"),
        ("03 17:00", "04 14:00"),
        ("03 17:01", "05 06:00"),
        ("08 10:00", "11 06:00"),
    ],
)
def test_bidding_opens_21_hours_after_a_form_that_is_in_time(received, earliest):
    assert timing.earliest_opening(at(received)) == at(earliest)


@pytest.mark.parametrize(
    ("product", "opens", "closes", "fields"),
    [
        ("irs", "04 09:00", "04 15:30", []),
        ("irs", "04 08:59", "04 15:31", ["opens_at", "opens_at", "closes_at"]),
        ("fx", "03 14:00", "03 15:00", ["opens_at"]),
        ("fx", "07 10:00", "08 10:00", ["closes_at"]),
        ("bond", "03 12:01", "03 20:00", []),
    ],
)
def test_a_window_is_judged_by_its_service(product, opens, closes, fields):
    faults = list(timing.window_faults(case(product), at("03 12:00"), at(opens), at(closes)))
    assert [field for field, _text in faults] == fields
    assert all(timing.ARTICLES[product] in text for _field, text in faults)


@pytest.mark.parametrize(
    ("product", "closes", "transfer", "due"),
    [
        ("irs", "03 11:00", None, "04 11:00"),
        ("irs", "03 15:30", None, "04 15:00"),
        ("irs", "07 15:30", None, "08 15:30"),
        ("fx", "07 15:30", None, "10 10:00"),
        ("irs", "03 11:00", date(2025, 3, 5), "05 17:00"),
        ("irs", "06 11:00", date(2025, 3, 5), "06 17:00"),
    ],
)
def test_when_the_answer_is_due(product, closes, transfer, due):
    assert timing.confirmation_due(case(product), at(closes), transfer) == at(due)


@pytest.mark.parametrize(
    ("product", "received", "due"),
    [
        ("irs", "07 14:59", "07 23:59:59"),
        ("irs", "07 15:01", "10 23:59:59"),
        ("fx", "07 15:01", "10 11:00"),
    ],
)
def test_when_a_transfer_is_due(product, received, due):
    assert timing.transfer_due(case(product), at(received)) == at(due)
