"""The most that one portfolio can cost a member under Annex 5-1 IV and V, whatever others bid."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from rulebooks.money import Fen


@dataclass(frozen=True)
class Contribution:
    """A member's own contribution of one kind, and what the others can be charged of that kind."""

    own: Fen
    others: Fen


@dataclass(frozen=True)
class Ceilings:
    no_bid: Fen
    short_bid: Fen
    winning_bid: Fen


def assured_cover(
    *, margin: Fen, share_of_account: Fraction, fund: Fen, tranche: Fen, share: Fraction
) -> Fen:
    """What steps II and III give a portfolio even if every other one needs all of its own part."""
    return floor(margin * share_of_account) + floor(fund * share) + floor(tranche * share)


def ceilings(
    *, loss: Fen, share: Fraction, fund: Contribution, supplementary: Contribution, members: int
) -> Ceilings:
    """`loss` is what reaches the members, and `share` is the portfolio's part of all the risk.

    The worst case is that all the others bid the winning price, and have nothing left over from
    other portfolios. A short bidder is then first in line, just as a non-bidder is.
    """
    layers = [*_layers(fund, share, members), *_layers(supplementary, share, members)]
    first_in_line = _own_part(loss, layers)
    pool = layers[0][0]
    # The winner shares the first pools by fund. Each of two turns can pass it the others' odd fen.
    by_fund = ceil(Fraction(loss * fund.own, fund.own + fund.others or 1)) + 2 * members
    spared = max(min(loss, pool) - by_fund, 0)
    return Ceilings(first_in_line, first_in_line, first_in_line - spared)


def _layers(contribution: Contribution, share: Fraction, members: int) -> list[tuple[Fen, bool]]:
    """Amounts in their worst order, each with whether it is the member's own."""
    pool = ceil(contribution.own * share)
    odd_fen = members - 1 if share < 1 else 0
    others = max(floor(contribution.others * share) - odd_fen, 0)
    return [(pool, True), (others, False), (contribution.own - pool, True)]


def _own_part(loss: Fen, layers: Iterable[tuple[Fen, bool]]) -> Fen:
    charged = 0
    for amount, own in layers:
        taken = min(loss, amount)
        loss -= taken
        charged += taken if own else 0
    return charged
