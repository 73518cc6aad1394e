from contextlib import suppress

from celery import shared_task

from auction_platform.demo import bidders
from auction_platform.demo.shortcuts import require_demo
from bidding.locks import rounds_now
from bidding.models import Phase, Round
from groundwork.refusals import OutOfOrder


@shared_task
def simulate() -> None:
    require_demo()
    for round in rounds_now().filter(state=Round.State.ANNOUNCED):
        if round.phase == Phase.OPEN:
            with suppress(OutOfOrder):
                bidders.simulate(round, most=1)
