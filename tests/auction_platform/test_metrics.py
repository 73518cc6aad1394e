"""tests/deploy/ reads them from real instances, each of two processes."""

import time

import pytest
from django.urls import resolve
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from auction_platform import metrics
from bidding.emergency import mailbox

REFERENCE = "00000000-0000-0000-0000-000000000000"


@pytest.fixture
def scrape(db, client, settings):
    settings.METRICS_TOKEN = "secret"

    def samples():
        text = client.get("/metrics", headers={"Authorization": "Bearer secret"}).text
        families = text_string_to_metric_families(text)
        return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}

    return samples


@pytest.mark.parametrize(("token", "shown"), [("", "Bearer "), ("secret", "Bearer sécret")])
def test_they_need_a_token_that_is_set(db, client, settings, token, shown):
    settings.METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": shown}).status_code == 404


def test_work_that_is_owed_shows_until_it_is_done(scenario, scrape):
    scenario.bid("A", -100)
    scenario.sell()
    assert scrape()["auction_queue_depth", "allocations"] == 1
    scenario.allocate()
    assert scrape()["auction_queue_depth", "allocations"] == 0


def test_the_last_reading_of_the_mailbox_shows(scrape, settings):
    name = ("auction_mailbox_read_timestamp_seconds",)
    assert name not in scrape()
    settings.EMERGENCY_IMAP_HOST = "mail.invalid"
    assert scrape()[name] == 0
    box = mailbox.current()
    box.read_at = timezone.now()
    box.save()
    assert scrape()[name] == pytest.approx(box.read_at.timestamp(), abs=0.01)


@pytest.mark.parametrize(
    "path",
    [
        *(f"/api/v1/{each}/" for each in ("lots/1/bids", "lots/1/withdrawal", "rounds/1/bids")),
        f"/api/v1/drafts/{REFERENCE}/confirmation/",
        *(f"/{each}/" for each in ("rounds/1/bids/confirm", "lots/1/withdraw")),
        f"/drafts/{REFERENCE}/confirm/",
        f"/bids/{REFERENCE}/withdraw/",
    ],
)
def test_each_way_to_bid_is_timed_from_the_stamp_of_the_proxy(scrape, settings, path):
    assert resolve(path)
    total = ("auction_bid_seconds_sum", "failed")
    before = scrape()[total]
    settings.PRODUCTION = True
    request = {"REQUEST_METHOD": "POST", "PATH_INFO": path}
    site = metrics.timing_bids(lambda environ, start: start("503 Service Unavailable", []))
    site(request | {"HTTP_X_REQUEST_START": str(time.time() - 30)}, lambda *answer: None)
    assert scrape()[total] - before >= 30
