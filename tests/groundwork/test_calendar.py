from datetime import datetime

import pytest

from groundwork.calendar import business_days_after


@pytest.mark.parametrize(
    ("start", "end"),
    [
        pytest.param("2024-03-08T15:00+08:00", "2024-03-11T15:00+08:00", id="weekend"),
        pytest.param("2024-09-30T15:00+08:00", "2024-10-08T15:00+08:00", id="holiday"),
        pytest.param("2024-10-11T15:00+08:00", "2024-10-12T15:00+08:00", id="working Saturday"),
        pytest.param("2024-03-07T17:00+00:00", "2024-03-11T01:00+08:00", id="Friday at the CCP"),
    ],
)
def test_one_business_day_follows_chinas_calendar(db, start, end):
    assert business_days_after(datetime.fromisoformat(start), 1) == datetime.fromisoformat(end)
