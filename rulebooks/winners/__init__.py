"""Who wins a lot, and at what price."""

from rulebooks.winners.bids import Award, Bid, Direction, Outcome, Reason, Rejection, Terms
from rulebooks.winners.document import award_document
from rulebooks.winners.whole import award_whole, rank_whole

__all__ = [
    "Award",
    "Bid",
    "Direction",
    "Outcome",
    "Reason",
    "Rejection",
    "Terms",
    "award_document",
    "award_whole",
    "rank_whole",
]
