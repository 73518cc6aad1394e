"""Which faults happen, and how each is made to land in the middle of a transaction."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count

import psutil  # type: ignore[import-untyped]
import psycopg
from django.db import connection
from django.db.models import Model

from auction_platform.drills.client import PATIENCE_SECONDS, DrillError
from auction_platform.launcher.stack import Stack

PROCESSES = ("web", "worker", "redis", "postgres")
TWICE = "task twice"
PHASES = {"bidding": PROCESSES, "unsealing": PROCESSES, "allocation": (*PROCESSES, TWICE)}


@dataclass(frozen=True)
class Fault:
    phase: str
    victim: str
    # How long the transaction that was caught may run on. With None it is still held.
    delay: float | None
    # In bidding, the deadline passes during the restart. In allocation, Redis misses the message.
    is_awkward: bool


def plan(draw: random.Random) -> Iterator[Fault]:
    """A fault for each phase in turn. Every victim is taken once before any is taken again."""
    decks: dict[str, list[str]] = {phase: [] for phase in PHASES}
    for _trial in count():
        for phase, deck in decks.items():
            if not deck:
                deck += draw.sample(PHASES[phase], len(PHASES[phase]))
            delay = draw.choice([None, draw.uniform(0, 0.005), draw.uniform(0, 0.05)])
            yield Fault(phase, deck.pop(), delay, draw.random() < 0.5)


def wait_for(what: str, happened: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not happened():
        if time.monotonic() > deadline:
            raise DrillError(f"Gave up waiting for {what}.")
        time.sleep(0.03)


@contextmanager
def trap(stack: Stack, model: type[Model]) -> Iterator[Callable[[float | None], None]]:
    """Stop whoever writes to a table. What it yields waits for one, and may then let it go."""
    table = model._meta.db_table
    holder = psycopg.connect(stack.environment["DATABASE_URL"])
    waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"

    def catch(delay: float | None) -> None:
        wait_for(f"a write to {table}", lambda: holder.execute(waiting, [table]).fetchone())
        if delay is not None:
            holder.rollback()
            time.sleep(delay)

    try:
        holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
        yield catch
    finally:
        holder.close()


def kill(stack: Stack, name: str) -> None:
    """PostgreSQL's backends leave its process group, and left alive could finish a commit."""
    parent = psutil.Process(stack.processes[name].pid)
    for process in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    stack.kill(name)
    if name == "postgres":
        connection.close()
