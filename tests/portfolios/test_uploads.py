from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import timezone

from portfolios.files import read_portfolio
from portfolios.models import Upload
from portfolios.uploads import jobs, services
from tables.limits import MAX_BYTES
from tests.refusing import refused
from tests.scenario import SWAPS

DETAILS = {"name": "New", "account": "house", "value": Decimal(-90), "risk": Decimal(20)}


@pytest.fixture
def queue(scenario, settings):
    """Queues a file for the worker, however small it is."""
    settings.UPLOAD_INLINE_BYTES = 0
    return lambda file=SWAPS: services.start_upload(
        actor=scenario.staff, case=scenario.case, file=file
    )


def age(**span):
    Upload.objects.update(heard_at=timezone.now() - timedelta(**span))


def test_nothing_is_stored_until_the_preview_is_confirmed_and_then_once(scenario):
    s, staff = scenario, scenario.pages(scenario.staff)
    url = staff.post(f"/cases/{s.case.pk}/portfolios/new/", {"file": BytesIO(SWAPS)})["Location"]
    assert "2,000,000,000.00" in staff.get(url).text
    assert url in staff.get(s.case.get_absolute_url()).text
    assert "more than zero" in staff.post(url, DETAILS | {"risk": "0"}).text
    assert not s.case.portfolios.exists()
    upload = Upload.objects.get()
    assert staff.post(url, DETAILS).status_code == 302
    stored = [row.terms for row in s.case.portfolios.get().positions.all()]
    assert stored == read_portfolio(SWAPS).positions
    with refused("upload_gone"):
        services.confirm_upload(actor=s.staff, upload=upload, **DETAILS | {"name": "Twice"})


def test_a_large_file_waits_for_the_worker(scenario, queue):
    upload = queue()
    assert "<progress" in scenario.pages(scenario.staff).get(upload.get_absolute_url()).text
    with refused("upload_not_checked"):
        services.confirm_upload(actor=scenario.staff, upload=upload, **DETAILS)
    jobs.run(upload.pk)
    jobs.run(upload.pk)
    upload.refresh_from_db()
    assert (upload.state, upload.attempts, bytes(upload.file)) == ("checked", 1, b"")
    loaded = services.confirm_upload(actor=scenario.staff, upload=upload, **DETAILS)
    assert loaded.portfolio.positions.count() == 2


def test_every_error_is_given_by_row_and_column(scenario, queue):
    upload = queue(SWAPS.replace(b"2046-01-21", b"never").replace(b"4.3400", b"<b>"))
    jobs.run(upload.pk)
    answer = scenario.api(scenario.staff).get(f"/api/v1/uploads/{upload.pk}/").json()
    assert answer["state"] == "failed"
    assert [(each["row"], each["column"]) for each in answer["problems"]] == [
        (2, "Maturity Date"),
        (3, "Fixed rate (%)"),
    ]
    assert "&lt;b&gt;" in scenario.pages(scenario.staff).get(upload.get_absolute_url()).text
    with refused("upload_not_checked"):
        services.confirm_upload(actor=scenario.staff, upload=upload, **DETAILS)


def test_a_file_past_the_limit_is_not_queued(scenario, queue):
    assert scenario.case
    with refused("bad_file"):
        queue(b"a" * (MAX_BYTES + 1))
    assert not Upload.objects.exists()


def test_the_sweep_sends_again_what_was_lost_or_died(queue, django_capture_on_commit_callbacks):
    def sent():
        with django_capture_on_commit_callbacks() as callbacks:
            jobs.sweep()
        return len(callbacks)

    queue()
    assert sent() == 0
    age(seconds=30)
    assert sent() == 1
    Upload.objects.update(state="running")
    age(seconds=30)
    assert sent() == 0
    age(minutes=5)
    assert (sent(), Upload.objects.get().state) == (1, "queued")
    Upload.objects.update(uploaded_at=timezone.now() - timedelta(days=2))
    assert (sent(), Upload.objects.count()) == (0, 0)


def test_a_file_that_keeps_killing_the_worker_is_given_up(queue):
    upload = queue()
    Upload.objects.update(attempts=jobs.MOST_ATTEMPTS)
    jobs.run(upload.pk)
    assert Upload.objects.get().state == "failed"
