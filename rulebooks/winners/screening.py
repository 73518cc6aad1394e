"""Which bids keep to the terms of a lot."""

from collections import Counter
from collections.abc import Sequence

from rulebooks.money import EXACT
from rulebooks.winners.bids import Bid, Direction, Method, Reason, Rejection, Terms


def screen(bids: Sequence[Bid], terms: Terms) -> tuple[list[Bid], list[Rejection]]:
    """The valid bids and the rejected ones, each in the order of receipt."""
    valid = []
    rejected = []
    valid_so_far: Counter[str] = Counter()
    for bid in bids:
        if reason := breach(bid, terms, valid_so_far[bid.bidder]):
            rejected.append(Rejection(bid, reason))
        else:
            valid.append(bid)
            valid_so_far[bid.bidder] += 1
    return valid, rejected


def breach(bid: Bid, terms: Terms, earlier_valid_bids: int) -> Reason | None:
    merit = terms.direction.merit
    if terms.reserve is not None and merit(bid.price) < merit(terms.reserve):
        return Reason.BELOW_RESERVE if terms.direction is Direction.BUY else Reason.ABOVE_RESERVE
    if (
        terms.tick is not None
        and terms.method is not Method.QUANTITY
        and EXACT.remainder(bid.price, terms.tick)
    ):
        return Reason.OFF_TICK
    if bid.volume < terms.minimum:
        return Reason.UNDER_MINIMUM
    if bid.volume % terms.unit:
        return Reason.OFF_UNIT
    if terms.bid_limit is not None and earlier_valid_bids >= terms.bid_limit:
        return Reason.OVER_BID_LIMIT
    return None
