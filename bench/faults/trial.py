"""One default, from its opening to its decision, with a fault in each phase."""

import random
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from celery import current_app
from django.db import transaction
from django.utils import timezone

from auction_platform.demo.books import swap_file
from auction_platform.drills.client import Json, Refused
from auction_platform.drills.figures import Institution, Portfolio, loss_of
from auction_platform.drills.figures import millions as m
from auction_platform.drills.rounds import Round
from auction_platform.drills.steps import Drill
from auction_platform.launcher.stack import Stack
from bench.faults.bidders import Sent, bid_until_late, insist
from bench.faults.crashes import TWICE, Fault, kill, trap, wait_for
from bidding import models
from bidding.locks import lock_round
from losses.models import AllocationJob, Line

BOOK = Portfolio("House-1", "house", settled_value=m("-71"), value=m("-96.4"), risk=m("6.3"))


class Trial:
    def __init__(self, stack: Stack, drill: Drill, number: int) -> None:
        self.stack, self.drill = stack, drill
        self.sent: list[Sent] = []
        defaulter = Institution(f"SNOWMAN{number}", f"Snowman Bank {number}", m("3"))
        drill.open_case(defaulter, timezone.localdate(), house_margin=m("12"))
        drill.load(BOOK, swap_file(seed=number, swaps=2, value=BOOK.value, risk=BOOK.risk))
        draft = drill.officer.post(
            f"{drill.case_path}rounds/",
            portfolios=[drill.portfolio_ids[BOOK]],
            closes_at=(timezone.now() + timedelta(hours=1)).isoformat(),
        )
        drill.approve(draft["proposal"])
        self.case_id = drill.case["id"]
        self.round = Round(drill, draft["round"], [BOOK])
        self.round.accept_terms(*drill.traders)

    @property
    def taken(self) -> list[Sent]:
        return [each for each in self.sent if each.receipt]

    def play(self, faults: Mapping[str, Fault], draw: random.Random) -> None:
        self._bid(faults["bidding"], draw)
        self._unseal(faults.get("unsealing"))
        self._decide(faults.get("allocation"))

    def _await_bids(self, more: int) -> None:
        enough = len(self.taken) + more
        wait_for("bids to be taken", lambda: len(self.taken) >= enough)

    @transaction.atomic
    def _close_soon(self) -> None:
        """The one short cut: no machine is too slow for a window that is shortened afterwards."""
        closes_at = lock_round(self.round.id).now + timedelta(seconds=0.3)
        models.Round.objects.filter(pk=self.round.id).update(closes_at=closes_at)

    def _bid(self, fault: Fault, draw: random.Random) -> None:
        path, stop = f"{self.round.lots[BOOK]}bids/", threading.Event()
        with ThreadPoolExecutor() as pool:
            bidders = [
                pool.submit(bid_until_late, each.code, trader, path, draw.random(), self.sent, stop)
                for each, trader in self.drill.traders.items()
            ]
            try:
                self._await_bids(draw.randint(2, 8))
                with trap(self.stack, models.Bid) as catch:
                    catch(fault.delay)
                    kill(self.stack, fault.victim)
                if fault.victim in ("redis", "worker"):
                    self._await_bids(len(bidders) + 1)
                self.stack.start(fault.victim)
                if not fault.is_awkward:
                    self._await_bids(len(bidders) + 1)
                self._close_soon()
                for bidder in bidders:
                    bidder.result()
            finally:
                stop.set()

    @contextmanager
    def _approving(self, proposal: Json) -> Iterator[None]:
        """The second officer approves meanwhile, and tries again if no answer comes."""

        def approve() -> None:
            try:
                insist("an approval", lambda: self.drill.approve(proposal))
            except Refused:
                if self.drill.approver.get(f"proposals/{proposal['id']}/")["state"] != "approved":
                    raise

        with ThreadPoolExecutor() as pool:
            approval = pool.submit(approve)
            yield
            approval.result()
        self._await_site()

    def _await_site(self) -> None:
        insist("a look at the round", lambda: self.drill.officer.get(self.round.path))

    def _unseal(self, fault: Fault | None) -> None:
        proposal = self.drill.officer.post(f"{self.round.path}unsealing/")
        if not fault:
            self.drill.approve(proposal)
            return
        with ExitStack() as approving:
            with trap(self.stack, models.RankedBid) as catch:
                approving.enter_context(self._approving(proposal))
                catch(fault.delay)
                kill(self.stack, fault.victim)
            self.stack.start(fault.victim)

    def _decide(self, fault: Fault | None) -> None:
        drill, lot = self.drill, self.round.lots[BOOK]
        best = drill.dmg.rows(f"{lot}ranking/")[0]
        drill.dmg.post(f"{lot}advice/", recommendation="accept")
        proposal = drill.officer.post(f"{lot}sale/", pseudonym=best["pseudonym"])
        standing = {each.member: each.price for each in self.taken}
        self.loss = loss_of(drill.resources, {BOOK: max(standing.values())})
        if not fault:
            drill.approve(proposal)
        elif fault.victim == "redis" and fault.is_awkward:
            kill(self.stack, "redis")
            drill.approve(proposal)
            self.stack.start("redis")
        else:
            self._allocate(proposal, fault)

    def _allocate(self, proposal: Json, fault: Fault) -> None:
        with trap(self.stack, Line) as catch:
            self.drill.approve(proposal)
            catch(fault.delay)
            if fault.victim == TWICE:
                job = AllocationJob.objects.get(case=self.case_id)
                current_app.send_task("losses.tasks.allocate", args=[job.pk])
                return
            kill(self.stack, fault.victim)
        self.stack.start(fault.victim)
        self._await_site()
