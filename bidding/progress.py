"""Who has bid so far. Nothing here opens a seal."""

from dataclasses import dataclass

from django.db.models import QuerySet

from bidding.models import Bid, Lot, Round
from members.models import Member


def standing_bids(bids: QuerySet[Bid]) -> set[tuple[int, int]]:
    """The (lot, member) pairs whose last word is a bid."""
    last = bids.order_by("lot_id", "member_id", "-received_at", "-id").distinct(
        "lot_id", "member_id"
    )
    rows = last.values_list("lot_id", "member_id", "kind")
    return {(lot, member) for lot, member, kind in rows if kind == Bid.Kind.BID}


@dataclass(frozen=True)
class Bidder:
    member: Member
    accepted_terms: bool
    has_bid: dict[int, bool]

    @property
    def is_done(self) -> bool:
        return all(self.has_bid.values())


@dataclass(frozen=True)
class Progress:
    lots: list[Lot]
    bidders: list[Bidder]

    @property
    def waiting(self) -> list[Member]:
        return [bidder.member for bidder in self.bidders if not bidder.is_done]


def progress_of(round: Round) -> Progress:
    """Those who have yet to bid come first."""
    lots = list(round.lots.select_related("portfolio"))
    standing = standing_bids(Bid.objects.filter(lot__round=round))
    accepted = set(round.case.undertakings.values_list("member", flat=True))
    bidders = [
        Bidder(
            invitation.member,
            invitation.member_id in accepted,
            {lot.pk: (lot.pk, invitation.member_id) in standing for lot in lots},
        )
        for invitation in round.invitations.select_related("member")
    ]
    return Progress(lots, sorted(bidders, key=lambda bidder: bidder.is_done))
