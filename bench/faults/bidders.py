"""Members' systems that bid without pause, and send each bid again until it has an answer."""

import random
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from auction_platform.drills.client import Caller, DrillError, Json, Refused
from bench.faults.crashes import wait_for


@dataclass
class Sent:
    member: str
    price: Decimal
    key: str = field(default_factory=lambda: str(uuid4()))
    at: datetime = field(default_factory=lambda: datetime.now(UTC))
    tries: int = 0
    # None if it was refused as late.
    receipt: Json | None = None


def insist(what: str, call: Callable[[], Any]) -> None:
    """Until the site gives an answer of its own, which may be a refusal."""

    def answered() -> bool:
        try:
            call()
        except Refused:
            raise
        except DrillError:
            return False
        return True

    wait_for(f"an answer to {what}", answered)


def bid_until_late(
    member: str, trader: Caller, path: str, seed: float, log: list[Sent], stop: threading.Event
) -> None:
    draw = random.Random(seed)

    def send() -> None:
        sent.tries += 1
        answer = trader.send("POST", path, key=sent.key, json={"price": str(sent.price)})
        sent.receipt = answer["receipt"]

    while not stop.wait(draw.uniform(0.02, 0.2)):
        sent = Sent(member, Decimal(-draw.randrange(10**10, 11 * 10**9)) / 100)
        try:
            insist("a bid", send)
        except Refused as refusal:
            if refusal.code != "too_late":
                raise
        log.append(sent)
        if not sent.receipt:
            return
