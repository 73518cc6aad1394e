"""Tell open pages that something changed, so that they ask for it again.

A signal carries a case's id and nothing else: the page fetches the news through its ordinary
view, under the ordinary rules of who may see what. Signals leave from a thread of their own, so a
slow or dead Redis never holds up a bid, and a rush of bids becomes a few signals a second.
"""

import logging
import os
import threading
import time
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import redis
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction

logger = logging.getLogger(__name__)

OVERSEERS = "overseers"
DMG = "dmg"
REVIEWERS = (OVERSEERS, DMG)
GATHER_SECONDS = 0.2
SEND_SECONDS = 10

Signal = tuple[str, int | None]


def member(member_id: int) -> str:
    return f"member.{member_id}"


def person(user_id: int) -> str:
    return f"person.{user_id}"


def tell(audiences: Iterable[str], *, case_id: int | None = None) -> None:
    signals = {(audience, case_id) for audience in audiences}
    transaction.on_commit(partial(_courier(os.getpid()).take, signals), robust=True)


class _Courier:
    def __init__(self) -> None:
        self._waiting: set[Signal] = set()
        self._arrival = threading.Condition()
        threading.Thread(target=self._run, name="live-signals", daemon=True).start()

    def take(self, signals: set[Signal]) -> None:
        with self._arrival:
            self._waiting |= signals
            self._arrival.notify()

    def _run(self) -> None:
        server = redis.Redis.from_url(settings.REDIS_URL, socket_timeout=SEND_SECONDS)
        while True:
            with self._arrival:
                self._arrival.wait_for(lambda: self._waiting)
                signals, self._waiting = self._waiting, set()
            try:
                _send(server, signals)
            except Exception as error:
                logger.warning("Open pages were not told of a change: %r", error)
            time.sleep(GATHER_SECONDS)


def _send(server: redis.Redis, signals: set[Signal]) -> None:
    """As the layer's `group_send`, but all in one trip: a rush has a signal for every member."""
    layer: Any = get_channel_layer()
    cases = {case_id for _audience, case_id in signals}
    messages = {case: layer.serialize({"type": "changed", "case": case}) for case in cases}
    with server.pipeline(transaction=False) as pipeline:
        for audience, case_id in signals:
            pipeline.publish(f"asgi__group__{audience}", messages[case_id])
        pipeline.execute()


@cache
def _courier(process_id: int) -> _Courier:
    """One for each process, because a thread does not survive a fork."""
    return _Courier()
