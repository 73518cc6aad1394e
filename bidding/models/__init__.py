from bidding.models.bids import Bid, Draft, OverlookedBid, RankedBid
from bidding.models.outcomes import Advice, Award, CloseOut, Forfeit
from bidding.models.rounds import Invitation, Lot, Phase, Round
from bidding.models.terms import Method, PlannedTerms, Terms

__all__ = [
    "Advice",
    "Award",
    "Bid",
    "CloseOut",
    "Draft",
    "Forfeit",
    "Invitation",
    "Lot",
    "Method",
    "OverlookedBid",
    "Phase",
    "PlannedTerms",
    "RankedBid",
    "Round",
    "Terms",
]
