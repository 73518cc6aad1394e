"""The job runs, and counts once."""

import json
import threading
from datetime import timedelta
from io import StringIO

import httpx
import pytest
import redis
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F
from django.urls import reverse

from bidding import deciding
from bidding.models import Award
from losses import jobs, storing
from losses.models import Allocation, AllocationJob, Line, Statement
from members import tokens
from members.models import Notice
from oversight.models import AuditEntry
from rulebooks.losses.shch_auction import VERSION
from tests.promises.racing import (
    PATIENCE_SECONDS,
    finish,
    in_flight,
    start,
    start_blocked,
    wait_until,
)
from tests.refusing import refused

committing = pytest.mark.django_db(transaction=True)


@pytest.fixture
def sale(scenario):
    scenario.bid("A", -100)
    scenario.bid("B", -110)
    scenario.unseal()
    pseudonym = scenario.lot.ranking.get(rank=1).pseudonym
    return deciding.propose_sale(actor=scenario.staff, lot=scenario.lot, pseudonym=pseudonym)


@pytest.fixture
def job(scenario, sale):
    scenario.approve(sale)
    return AllocationJob.objects.get()


@pytest.fixture
def messages_sent(settings):
    """How many messages have reached the test's own broker, which no worker reads."""
    with redis.Redis.from_url(settings.REDIS_URL) as broker:
        before = broker.llen("celery")
        yield lambda: broker.llen("celery") - before


def make_overdue():
    AllocationJob.objects.update(sent_at=F("sent_at") - timedelta(hours=1))


def assert_counted_once():
    assert AllocationJob.objects.get().state == "done"
    assert Allocation.objects.get().total_loss == 640
    assert sum(line.amount for line in Line.objects.all()) == 640
    assert Statement.objects.count() == Notice.objects.filter(code="notice.statement").count() == 4
    assert AuditEntry.objects.filter(code="allocation.stored").count() == 1


@committing
def test_the_job_stands_or_falls_with_the_decision(scenario, sale, messages_sent):
    with transaction.atomic():
        scenario.approve(sale)
        assert (AllocationJob.objects.count(), messages_sent()) == (1, 0)
        transaction.set_rollback(True)
    assert (Award.objects.count(), AllocationJob.objects.count(), messages_sent()) == (0, 0, 0)
    scenario.approve(sale)
    assert (Award.objects.count(), AllocationJob.objects.count(), messages_sent()) == (1, 1, 1)


@committing
def test_two_deliveries_at_once_count_once(job):
    # Both have marked the job as running, which is the last moment before they would store it.
    both = threading.Barrier(2, timeout=PATIENCE_SECONDS)

    def deliver():
        waited = []

        def meet_before_the_lock(execute, sql, *arguments):
            if '"losses_allocationjob"."input"' in sql and not waited:
                waited.append(both.wait())
            return execute(sql, *arguments)

        with connection.execute_wrapper(meet_before_the_lock):
            jobs.run(job.pk)
        return bool(waited)

    assert [finish(each) for each in [start(deliver), start(deliver)]] == [True, True]
    jobs.run(job.pk)
    assert_counted_once()
    assert not AuditEntry.objects.filter(code="allocation.failed").exists()


@committing
def test_the_sweep_passes_over_a_job_that_is_being_stored(job, messages_sent):
    make_overdue()
    sent = messages_sent()
    with in_flight(lambda: jobs.run(job.pk)):
        finish(start(jobs.sweep))
        second = start_blocked(lambda: jobs.run(job.pk))
    finish(second)
    assert messages_sent() == sent
    assert_counted_once()


@committing
@pytest.mark.parametrize(
    ("state", "resent"), [("queued", 1), ("running", 1), ("failed", 0), ("done", 0)]
)
def test_the_sweep_sends_again_only_what_is_owed(job, messages_sent, state, resent):
    AllocationJob.objects.update(state=state)
    make_overdue()
    sent = messages_sent()
    jobs.sweep()
    assert messages_sent() - sent == resent


@committing
def test_a_decision_made_with_redis_down_is_allocated_by_a_real_worker(scenario, sale, own_site):
    secret = tokens.issue_token(actor=scenario.approver, label="test")[1]
    own_site.stop("worker")
    own_site.kill("redis")
    try:
        response = httpx.post(
            f"{own_site.url}/api/v1/proposals/{sale.pk}/approval/",
            headers={"Authorization": f"Bearer {secret}"},
            timeout=PATIENCE_SECONDS,
            trust_env=False,
        )
    finally:
        own_site.start("redis")
        own_site.start("worker")
    assert response.is_success
    assert AllocationJob.objects.get().state == "queued"

    make_overdue()
    own_site.start("beat")
    try:
        wait_until(lambda: AllocationJob.objects.get().state in ("done", "failed"))
    finally:
        own_site.stop("beat")
        own_site.stop("worker")
    assert_counted_once()


def test_the_stored_input_gives_the_same_lines_through_calculate(scenario, job, tmp_path):
    allocation = scenario.allocate()
    download = scenario.pages(scenario.auditor).get(
        reverse("allocation-input", args=[allocation.pk])
    )
    (file := tmp_path / "losses.json").write_bytes(download.content)
    call_command("calculate", "losses", file, stdout=(output := StringIO()))

    stored = allocation.lines.values("tier", "payer", "portfolio", "step", "amount")
    lines = [line | {"amount": str(line["amount"])} for line in stored]
    assert json.loads(output.getvalue()) == {"lines": lines, "uncovered": "0.00"}
    assert len(lines) == 6
    assert (allocation.rulebook, allocation.rulebook_version) == ("shch-auction", VERSION)


def test_a_failure_stores_nothing_shows_and_can_be_retried(scenario, job, monkeypatch, caplog):
    def break_down(*arguments, **keywords):
        raise ValueError("it quotes a bid")

    with monkeypatch.context() as patch:
        patch.setattr(storing, "notify", break_down)
        jobs.run(job.pk)
    jobs.run(job.pk)
    assert (Allocation.objects.count(), Line.objects.count()) == (0, 0)
    assert AuditEntry.objects.first().code == "allocation.failed"
    page = scenario.pages(scenario.staff).get(scenario.case.get_absolute_url())
    assert "ValueError: it quotes a bid" in page.text
    assert "ValueError" in caplog.text
    assert "quotes a bid" not in caplog.text

    with refused("wrong_role"):
        jobs.retry(actor=scenario.auditor, job=job)
    jobs.retry(actor=scenario.staff, job=job)
    jobs.run(job.pk)
    assert_counted_once()
    with refused("job_not_failed"):
        jobs.retry(actor=scenario.staff, job=job)
