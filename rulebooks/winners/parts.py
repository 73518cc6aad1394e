"""A lot that sells in parts (SHCH Default Management Guidelines, Art. 63 and Annex 4)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from rulebooks.sharing import split
from rulebooks.winners.bids import Award, Bid, Method, Outcome, Terms, Ties
from rulebooks.winners.screening import screen


def award_parts(bids: Sequence[Bid], terms: Terms) -> Outcome:
    """Price priority, then time priority or pro rata. Only whole units are sold."""
    valid, rejected = screen(bids, terms)
    units_left = terms.volume // terms.unit
    awards: list[Award] = []
    for _price, equals in groupby(terms.direction.ranked(valid), key=lambda bid: bid.price):
        level = list(equals)
        won = _share(units_left, [bid.volume // terms.unit for bid in level], terms.ties)
        units_left -= sum(won)
        awards += [
            Award(bid, units * terms.unit, bid.price)
            for bid, units in zip(level, won, strict=True)
            if units
        ]
    if terms.method is Method.DUTCH:
        awards = [replace(award, price=awards[-1].price) for award in awards]
    unsold = terms.volume - sum(award.volume for award in awards)
    return Outcome(tuple(awards), unsold, tuple(rejected))


def _share(available: int, asked: list[int], ties: Ties) -> list[int]:
    if ties is Ties.PRO_RATA and sum(asked) > available:
        # Equal remainders go by id, so these ids sort in the order of receipt.
        places = {f"{place:012d}": units for place, units in enumerate(asked)}
        shares = split(available, places)
        return [shares[place] for place in places]
    won = []
    for units in asked:
        won.append(min(units, available))
        available -= won[-1]
    return won
