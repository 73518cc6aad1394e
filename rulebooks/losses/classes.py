"""The three classes of bidder, and how they meet one portfolio's loss (Annex 5-1 IV(i)-(iii))."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from rulebooks.losses.codes import BidderClass
from rulebooks.losses.default import Auction
from rulebooks.money import EXACT, Fen
from rulebooks.sharing import Weights, fill, share_once, whole_weights

TURNS = (
    (BidderClass.NON_BIDDER, share_once),
    (BidderClass.SHORT_BIDDER, fill),
    (BidderClass.BEST_BIDDER, share_once),
    # Sharing once can leave both a loss and money in the pools, so the classes go round again.
    (BidderClass.NON_BIDDER, fill),
    (BidderClass.SHORT_BIDDER, fill),
    (BidderClass.BEST_BIDDER, fill),
)


@dataclass(frozen=True)
class Classes:
    """One portfolio's members by class, each with its weight there; and the short bidders' gaps."""

    weights: Mapping[BidderClass, Weights]
    gaps: Mapping[str, Decimal]

    def class_of(self, member: str) -> BidderClass:
        for bidder_class, members in self.weights.items():
            if member in members:
                return bidder_class
        raise KeyError(member)


def classify(auction: Auction, stakes: Weights) -> Classes:
    """Short bidders weigh by their gap to the winning price, and all others by `stakes`."""
    gaps = {
        member: EXACT.subtract(auction.winning_price, bid)
        for member, bid in auction.bids.items()
        if auction.winning_price is not None and bid < auction.winning_price
    }
    non_bidders = {member: stakes[member] for member in stakes if member not in auction.bids}
    best_bidders = {member: stakes[member] for member in auction.bids if member not in gaps}
    weights = {
        BidderClass.NON_BIDDER: non_bidders,
        BidderClass.SHORT_BIDDER: whole_weights(gaps),
        BidderClass.BEST_BIDDER: best_bidders,
    }
    return Classes(weights, gaps)


def pay_in_turn(
    loss: Fen, classes: Classes, pools: Mapping[str, Fen]
) -> Iterator[tuple[BidderClass, dict[str, Fen]]]:
    """What each class pays at each of its turns, within its members' pools."""
    left = dict(pools)
    for bidder_class, share in TURNS:
        if not loss:
            return
        weights = classes.weights[bidder_class]
        if not any(map(left.__getitem__, weights)):
            continue
        payments = {member: fen for member, fen in share(loss, weights, left).items() if fen}
        for member, amount in payments.items():
            left[member] -= amount
            loss -= amount
        yield bidder_class, payments
