"""The measurements, in their order. Every acknowledged bid is looked for at the end."""

import asyncio
import json
import re
import time
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.db import connection

from auction_platform.launcher.console import say
from auction_platform.launcher.stack import Stack
from bench.rush import load, memory, yardsticks
from bench.rush.load import Answer, Requests, percentile_ms, request
from bench.rush.market import MEMBERS, Market
from bidding import unsealing
from bidding.models import Bid, Lot, Round
from bidding.receipts import open_receipt
from groundwork import clock

CONNECTIONS = 64
# The two servers take turns, so that a passing disturbance falls on both.
TURNS, SECONDS = 3, 5
LAST_SECONDS, LAST_MARGIN = 3, 0.1
UNSEALED_BIDS = 10_000
HONEST_PER_SECOND = 100


@dataclass
class Rate:
    answers: list[Answer] = field(default_factory=list)
    seconds: float = 0

    def add(self, port: int, requests: Requests, seconds: float = SECONDS) -> "Rate":
        began = time.perf_counter()
        answers = asyncio.run(
            load.saturate(port, requests, connections=CONNECTIONS, seconds=seconds)
        )
        self.seconds += time.perf_counter() - began
        load.require(answers, 201, 302)
        self.answers += answers
        return self

    @property
    def per_second(self) -> int:
        return round(len(self.answers) / self.seconds)


class Rush:
    def __init__(self, stack: Stack) -> None:
        self.stack, self.port = stack, urlsplit(stack.url).port or 0
        self.market = Market()
        self.lot = self.market.offer("Rates")
        self.answers: list[Answer] = []
        self.memory = [memory.megabytes(stack)]

    def by_api(self, number: int) -> bytes:
        return self.market.by_api(self.lot, number, number % MEMBERS)

    def rate(self, requests: Requests, seconds: float = SECONDS) -> Rate:
        rate = Rate().add(self.port, requests, seconds)
        self.answers += rate.answers
        self.memory.append(memory.megabytes(self.stack))
        return rate

    def against_the_baseline(self) -> dict[str, Any]:
        ours, theirs = Rate(), Rate()
        with yardsticks.baseline(self.stack) as port:
            self.rate(self.by_api, 2)
            Rate().add(port, yardsticks.baseline_request, 2)
            for _turn in range(TURNS):
                ours.add(self.port, self.by_api)
                theirs.add(port, yardsticks.baseline_request)
        self.answers += ours.answers
        return {
            "bids_per_second": ours.per_second,
            "baseline_per_second": theirs.per_second,
            "times_the_baseline": round(ours.per_second / theirs.per_second, 2),
            "p99_ms": percentile_ms(ours.answers, 99),
            "baseline_p99_ms": percentile_ms(theirs.answers, 99),
            "limit_per_second": yardsticks.inserts_per_second(
                self.stack, connections=CONNECTIONS, seconds=SECONDS
            ),
        }

    def through_the_form(self) -> dict[str, Any]:
        rate = self.rate(lambda number: self.market.by_form(self.lot, number, number % MEMBERS))
        return {"form_per_second": rate.per_second, "form_p99_ms": percentile_ms(rate.answers, 99)}

    def beside_a_flood(self) -> dict[str, Any]:
        """Member 0 sends as fast as it can, while the others bid at a steady pace."""

        async def others() -> list[Answer]:
            start = time.time() + 1
            times = [start + n / HONEST_PER_SECOND for n in range(HONEST_PER_SECOND * SECONDS)]
            return await load.at_times(self.port, lambda number: self.by_api(number + 1), times)

        async def both() -> tuple[list[Answer], list[Answer]]:
            flood = load.saturate(
                self.port,
                lambda _number: self.by_api(0),
                connections=CONNECTIONS,
                seconds=SECONDS + 1,
            )
            return await asyncio.gather(others(), flood)

        calm = asyncio.run(others())
        beside, flood = asyncio.run(both())
        load.require(calm + beside, 201)
        load.require(flood, 201, 429)
        taken = [answer for answer in flood if answer.status == 201]
        self.answers += calm + beside + taken
        return {
            "flood": {
                "sent": len(flood),
                "taken": len(taken),
                "others_median_ms": percentile_ms(beside, 50),
                "others_p99_ms": percentile_ms(beside, 99),
                "calm_median_ms": percentile_ms(calm, 50),
                "calm_p99_ms": percentile_ms(calm, 99),
            }
        }

    def with_ten_times_stored(self) -> dict[str, Any]:
        """The copies go on the same lot, and the audit trail grows with them."""
        before, stored = self.rate(self.by_api), self.lot.bids.count()
        columns = "code, data, kind, actor_id, case_id"
        with connection.cursor() as cursor:
            nine = "generate_series(1, 9)"
            cursor.execute(
                yardsticks.copying_bids("bidding_bid", f"bidding_bid, {nine} WHERE lot_id = %s"),
                [self.lot.pk],
            )
            cursor.execute(
                f"INSERT INTO oversight_auditentry ({columns}) "
                f"SELECT {columns} FROM oversight_auditentry, {nine}"
            )
            # So that the tidying after this bulk load is not counted against the bids.
            cursor.execute("VACUUM ANALYZE")
            cursor.execute("CHECKPOINT")
        after = self.rate(self.by_api)
        return {
            "stored": {
                "bids": stored,
                "per_second": before.per_second,
                "tenfold_per_second": after.per_second,
                "ratio": round(after.per_second / before.per_second, 2),
            }
        }

    def at_the_deadline(self) -> dict[str, Any]:
        lot = self.market.offer("Deadline")

        def bid(number: int) -> bytes:
            return self.market.by_api(lot, number, number % MEMBERS)

        most = UNSEALED_BIDS - MEMBERS
        early = asyncio.run(
            load.saturate(self.port, bid, connections=CONNECTIONS, seconds=60, most=most)
        )
        load.require(early, 201)
        with asyncio.Runner() as runner:
            sockets = runner.run(self._open_sockets())
            closes_at = clock.now() + timedelta(seconds=LAST_SECONDS + 1)
            Round.objects.filter(pk=lot.round_id).update(closes_at=closes_at)
            start, step = (
                closes_at.timestamp() - LAST_SECONDS,
                (LAST_SECONDS - LAST_MARGIN) / MEMBERS,
            )
            times = [start + step * (number + 1) for number in range(MEMBERS)]
            last = runner.run(load.at_times(self.port, bid, times))
            self.memory.append(memory.megabytes(self.stack))
            told = runner.run(_told(sockets))
            # The pages stay open meanwhile, as they would.
            unsealed = self._unseal(lot)
            runner.run(_close(sockets))
        load.require(last, 201, 409)
        self.answers += early + [answer for answer in last if answer.status == 201]
        figures = {
            "bids": len(last),
            "refused_as_late": sum(answer.status == 409 for answer in last),
            "p99_ms": percentile_ms(last, 99),
            "sockets": len(sockets),
            "sockets_told": told,
        }
        return {"last_seconds": figures, "unsealing": unsealed}

    async def _open_sockets(self) -> list[load.Connection]:
        upgrade = {
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Origin": self.stack.url,
            "Sec-WebSocket-Key": "A" * 22 + "==",
            "Sec-WebSocket-Version": "13",
        }
        sockets = []
        for keys in self.market.traders:
            sockets.append(await load.Connection.to(int(self.stack.environment["SOCKET_PORT"])))
            async with asyncio.timeout(load.PATIENCE_SECONDS):
                answer = await sockets[-1].send(
                    request("GET", "/ws/updates/", upgrade | keys.cookie)
                )
            load.require([answer], 101)
        return sockets

    def _unseal(self, lot: Lot) -> dict[str, Any]:
        """From the second officer's approval until the ranking's page has arrived."""
        market = self.market
        proposal = unsealing.propose_unsealing(actor=market.staff, round=lot.round)
        steps = [
            request(
                "POST", f"/api/v1/proposals/{proposal.pk}/approval/", market.approver_keys.bearer
            ),
            request("GET", lot.get_absolute_url(), market.staff_keys.cookie),
        ]
        # Staff have watched this page during the round, so its templates are loaded.
        asyncio.run(load.saturate(self.port, lambda _: steps[1], connections=4, seconds=60, most=8))
        answers = asyncio.run(
            load.saturate(self.port, steps.__getitem__, connections=1, seconds=60, most=len(steps))
        )
        load.require(answers, 200)
        return {
            "bids": lot.bids.count(),
            "ranked": lot.ranking.count(),
            "ranking_stored_seconds": round(answers[0].seconds, 2),
            "page_arrived_seconds": round(sum(answer.seconds for answer in answers), 2),
        }

    def receipts_matched(self) -> dict[str, Any]:
        """The form answers with its receipt's address, so of those bids the seal is opened."""
        expected: dict[str, Any] = {}
        for answer in self.answers:
            if answer.status == 201:
                receipt = json.loads(answer.body)["receipt"]
                expected[receipt["content"]["bid"]] = receipt
            else:
                expected[re.findall(r"/bids/([\w-]+)/", answer.head.decode())[0]] = None
        matched = 0
        stored = Bid.objects.select_related("lot", "member", "sender").order_by()
        for bid in stored.filter(reference__in=expected).iterator():
            document = open_receipt(bid).document
            matched += expected[str(bid.reference)] in (document, None)
        return {"acknowledged": len(self.answers), "lost": len(self.answers) - matched}


async def _told(sockets: list[load.Connection]) -> int:
    give_up = time.monotonic() + load.PATIENCE_SECONDS
    while (told := sum(b"changed" in each.unread for each in sockets)) < len(sockets):
        if time.monotonic() > give_up:
            break
        await asyncio.sleep(0.1)
    return told


async def _close(sockets: list[load.Connection]) -> None:
    for each in sockets:
        each.transport.close()
    # So that the socket server's tidying is not counted against the next measurement.
    await asyncio.sleep(3)


def measure(stack: Stack) -> dict[str, Any]:
    say(f"Admitting {MEMBERS} members")
    rush = Rush(stack)
    figures: dict[str, Any] = {}
    for phase in (
        rush.against_the_baseline,
        rush.through_the_form,
        rush.beside_a_flood,
        rush.at_the_deadline,
        rush.with_ten_times_stored,
        rush.receipts_matched,
    ):
        say(phase.__name__.replace("_", " ").capitalize())
        figures |= phase()
    peak = max(rush.memory, key=lambda sizes: sum(sizes.values()))
    return figures | {"megabytes_at_rest": rush.memory[0], "megabytes_at_peak": peak}
