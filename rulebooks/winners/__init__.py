"""Who wins a lot, and at what price."""

from rulebooks.winners.bids import (
    Award,
    Bid,
    Direction,
    Method,
    Outcome,
    Reason,
    Rejection,
    Terms,
    Ties,
)
from rulebooks.winners.document import award_document
from rulebooks.winners.parts import award_parts
from rulebooks.winners.screening import breach, screen
from rulebooks.winners.whole import award_whole, rank_whole

__all__ = [
    "Award",
    "Bid",
    "Direction",
    "Method",
    "Outcome",
    "Reason",
    "Rejection",
    "Terms",
    "Ties",
    "award_document",
    "award_parts",
    "award_whole",
    "breach",
    "rank_whole",
    "screen",
]
