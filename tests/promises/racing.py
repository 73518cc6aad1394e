"""Races on real connections, ordered by events and by PostgreSQL's lock table, not by sleeping."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.db import connection, transaction

from groundwork.refusals import Refusal

# Only a failing test waits this long.
PATIENCE_SECONDS = 60


def wait_until(condition):
    give_up = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < give_up, "It never happened."
        time.sleep(0.02)


def start(action):
    """Run it on a connection of its own. The result of a refusal is its code."""

    def run():
        try:
            return action()
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()

    executor = ThreadPoolExecutor(1)
    future = executor.submit(run)
    executor.shutdown(wait=False)
    return future


def finish(future):
    return future.result(PATIENCE_SECONDS)


def _waiting():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def start_blocked(action):
    """Returns once the action is waiting for a lock, and fails if it gets by without."""
    before = _waiting()
    future = start(action)
    wait_until(lambda: future.done() or _waiting() > before)
    assert not future.done(), f"It did not wait, and gave {future.result()!r}."
    return future


@contextmanager
def in_flight(action):
    """The action is done but not committed until the block ends. Gives its result."""
    done, commit, results = threading.Event(), threading.Event(), []

    def hold():
        with transaction.atomic():
            results.append(action())
            done.set()
            commit.wait(2 * PATIENCE_SECONDS)

    future = start(hold)
    try:
        wait_until(lambda: done.is_set() or future.done())
        assert results, f"It was refused: {future.result()}."
        yield results[0]
    finally:
        commit.set()
        finish(future)
