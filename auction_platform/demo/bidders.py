"""Simulated members. They bid through the same path as anyone else."""

import random
from decimal import Decimal
from uuid import uuid4

from auction_platform.demo import cast
from bidding.bids import place_bid
from bidding.models import Bid, Lot, Round
from cases.confidentiality import give_undertaking


def bid(institution: cast.Institution, lot: Lot, price: Decimal) -> None:
    trader = cast.trader_of(institution)
    give_undertaking(actor=trader, case=lot.round.case)
    place_bid(
        actor=trader, lot=lot, price=price, key=uuid4().hex, channel=Bid.Channel.API, override=True
    )


def simulate(round: Round, *, most: int | None = None) -> None:
    """Have the simulated members that have yet to bid do so, a little under the value."""
    invited = set(round.invitations.values_list("member__code", flat=True))
    for lot in round.lots.select_related("valuation"):
        waiting = invited - set(lot.bids.values_list("member__code", flat=True))
        for institution in [each for each in cast.SIMULATED if each.code in waiting][:most]:
            # One bids close to the value, so that a visitor most often has a charge to read.
            keen = institution is cast.SIMULATED[0]
            premium = lot.valuation.risk * random.randint(*((4, 10) if keen else (40, 220))) / 100
            bid(institution, lot, (lot.valuation.value - premium).quantize(Decimal("1E3")))
