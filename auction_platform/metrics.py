"""Figures for Prometheus. No label names a member, a lot, a round or a channel."""

import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import redis
from django.conf import settings
from django.db import Error as DatabaseError
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from auction_platform import health
from bidding.emergency import mailbox
from bidding.emergency.models import Message
from losses.models import AllocationJob
from members.mailing.models import Mail
from portfolios.models import Upload

# The addresses that take a bid or a withdrawal, in the API and in the browser.
BIDDING = re.compile(
    r"/api/v1/(lots|rounds|drafts)/[^/]+/(bids|withdrawal|confirmation)/"
    r"|/(rounds/[^/]+/bids|drafts/[^/]+)/confirm/|/(lots|bids)/[^/]+/withdraw/"
)
LATENCY = Histogram(
    "auction_bid_seconds",
    "From the arrival of a bid or withdrawal to its answer.",
    ["outcome"],
    buckets=(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10),
    registry=None,
)
TAKEN, REFUSED, FAILED = map(LATENCY.labels, ("taken", "refused", "failed"))
BY_FIRST_DIGIT = {"4": REFUSED, "5": FAILED}


def _arrival(environ: WSGIEnvironment) -> float:
    """The proxy's stamp takes in the wait for a free thread, which is the bidder's loss."""
    now = time.time()
    if settings.PRODUCTION:
        with suppress(KeyError, ValueError):
            if now - 600 < (stamp := float(environ["HTTP_X_REQUEST_START"])) < now:
                return stamp
    return now


def timing_bids(application: WSGIApplication) -> WSGIApplication:
    def timed(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] != "POST" or not BIDDING.fullmatch(environ["PATH_INFO"]):
            return application(environ, start_response)
        arrival = _arrival(environ)

        def answer(status, *rest):  # type: ignore[no-untyped-def]
            BY_FIRST_DIGIT.get(status[0], TAKEN).observe(time.time() - arrival)
            return start_response(status, *rest)

        return application(environ, answer)

    return timed


def _gauge(name: str, meaning: str, label: str, values: dict[str, float]) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge


class Backlog(Collector):
    """Read from the servers at each scrape, so every instance gives the same."""

    def collect(self) -> Iterator[Metric]:
        up, depths = health.parts(), {}
        yield _gauge("auction_up", "Whether a part answers.", "part", dict(up))
        with suppress(redis.RedisError), health.connect_to_redis() as client:
            depths["celery"] = client.llen("celery")
        with suppress(DatabaseError):
            if up["database"]:
                owed = {
                    "allocations": AllocationJob.objects.filter(state__in=AllocationJob.OWED),
                    "uploads": Upload.objects.filter(state__in=Upload.OWED),
                    "mail": Mail.objects.filter(state=Mail.State.WAITING),
                    "emergency": Message.objects.waiting(),
                }
                depths |= {name: rows.count() for name, rows in owed.items()}
                if box := mailbox.current():
                    yield GaugeMetricFamily(
                        "auction_mailbox_read_timestamp_seconds",
                        "When the last whole reading of the emergency mailbox began. 0 is never.",
                        box.read_at.timestamp() if box.read_at else 0,
                    )
        yield _gauge("auction_queue_depth", "Work that waits.", "queue", depths)


@require_safe
def scrape(request: HttpRequest) -> HttpResponse:
    token, shown = settings.METRICS_TOKEN, request.headers.get("Authorization", "")
    if not (token and constant_time_compare(shown, f"Bearer {token}")):
        raise Http404
    registry = CollectorRegistry()
    registry.register(Backlog())
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        MultiProcessCollector(registry)
    else:
        registry.register(LATENCY)
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
