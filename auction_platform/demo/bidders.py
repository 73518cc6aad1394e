"""Simulated members. They bid through the same path as anyone else."""

import random
from contextlib import suppress
from decimal import Decimal
from uuid import uuid4

from auction_platform.demo import cast
from bidding.bids import place_bid
from bidding.models import Bid, Lot, Round
from cases.confidentiality import give_undertaking
from groundwork.refusals import Invalid, NotPermitted
from portfolios.models import Quote
from portfolios.quotes import fair_price


def bid(
    institution: cast.Institution, lot: Lot, price: Decimal | None, volume: int | None = None
) -> None:
    trader = cast.trader_of(institution)
    give_undertaking(actor=trader, case=lot.round.case)
    place_bid(
        actor=trader,
        lot=lot,
        price=price,
        volume=volume,
        key=uuid4().hex,
        channel=Bid.Channel.API,
        override=True,
    )


def simulate(round: Round, *, most: int | None = None) -> None:
    """Have the simulated members that have yet to bid do so, a little worse than the value."""
    invited = set(round.invitations.values_list("member__code", flat=True))
    for lot in round.lots.select_related("portfolio", "valuation"):
        waiting, sent = invited - set(lot.bids.values_list("member__code", flat=True)), 0
        for institution in cast.SIMULATED:
            if institution.code in waiting and sent != most:
                # Like a real one, it may lack the authority, or find the terms beyond it.
                with suppress(Invalid, NotPermitted):
                    bid(institution, lot, _price(lot, institution), _volume(lot))
                    sent += 1


def _price(lot: Lot, institution: cast.Institution) -> Decimal | None:
    if not lot.takes_price:
        return None
    # One bids close to the value, so that a visitor most often has a charge to read.
    points = random.randint(*((4, 10) if institution is cast.SIMULATED[0] else (40, 220)))
    scale, step = {
        Quote.AMOUNT: (lot.valuation.risk, Decimal(1000)),
        Quote.PER_HUNDRED: (Decimal("0.5"), Decimal("0.01")),
        Quote.RATE: (Decimal("0.1"), Decimal("0.01")),
    }[Quote(lot.portfolio.quote)]
    price = fair_price(lot.valuation) + scale * points / (
        100 if lot.portfolio.lowest_wins else -100
    )
    step = lot.tick or step
    return (price / step).to_integral_value() * step


def _volume(lot: Lot) -> int | None:
    if not lot.takes_volume:
        return None
    return max(lot.minimum, lot.volume * random.randint(20, 45) // 100 // lot.unit * lot.unit)
