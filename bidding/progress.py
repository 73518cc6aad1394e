"""Who has bid so far. Nothing here opens a seal."""

from dataclasses import dataclass

from bidding.models import Lot, Round
from bidding.standing import bidders_on
from members.models import Member


@dataclass(frozen=True)
class Bidder:
    member: Member
    obliged: bool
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
    standing = bidders_on(lots)
    accepted = set(round.case.undertakings.values_list("member", flat=True))
    bidders = [
        Bidder(
            invitation.member,
            invitation.obliged,
            invitation.member_id in accepted,
            {lot.pk: invitation.member_id in standing[lot.pk] for lot in lots},
        )
        for invitation in round.invitations.select_related("member")
    ]
    return Progress(lots, sorted(bidders, key=lambda bidder: bidder.is_done))
