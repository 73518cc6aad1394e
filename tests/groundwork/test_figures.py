from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.utils import timezone

from groundwork import figures


@pytest.mark.parametrize(
    ("value", "text"), [("-1234.5", "−1,234.50"), ("-0.00", "0.00"), ("1E+6", "1,000,000.00")]
)
def test_an_amount_has_groups_two_places_and_a_true_minus(value, text):
    assert figures.amount(Decimal(value)) == text


@pytest.mark.parametrize(
    ("zone", "text"),
    [
        ("Asia/Shanghai", "2026-01-01 08:00:00 UTC+8"),
        ("Asia/Kolkata", "2026-01-01 05:30:00 UTC+5:30"),
        ("America/St_Johns", "2025-12-31 20:30:00 UTC-3:30"),
    ],
)
def test_a_time_names_its_offset(zone, text):
    with timezone.override(zone):
        assert figures.moment(datetime(2026, 1, 1, tzinfo=UTC)).split() == text.split()
