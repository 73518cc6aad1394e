"""One price for a whole portfolio (SHCH Default Management Guidelines, Art. 36(iv))."""

from collections.abc import Sequence

from rulebooks.winners.bids import Award, Bid, Direction, Outcome, Terms
from rulebooks.winners.screening import screen


def rank_whole(bids: Sequence[Bid], direction: Direction = Direction.BUY) -> list[Bid]:
    """From bids in the order of receipt, each bidder's last, with the best first."""
    last = {bid.bidder: position for position, bid in enumerate(bids)}
    return direction.ranked([bids[position] for position in sorted(last.values())])


def award_whole(bids: Sequence[Bid], terms: Terms) -> Outcome:
    # Screened before ranking, because a rejected bid must not displace its bidder's earlier one.
    valid, rejected = screen(bids, terms)
    best = rank_whole(valid, terms.direction)[:1]
    awards = tuple(Award(bid, volume=1, price=bid.price) for bid in best)
    return Outcome(awards, unsold=1 - len(awards), rejected=tuple(rejected))
