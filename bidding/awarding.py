"""What the unsealed bids of a lot would win."""

from dataclasses import dataclass
from decimal import Decimal

from bidding.models import Award, Lot, RankedBid, Round
from cases.models import ZERO
from cases.selectors import members_in_default
from portfolios.quotes import cash
from rulebooks import winners


@dataclass(frozen=True)
class Allotment:
    """The awards are not saved."""

    lot: Lot
    awards: list[Award]

    @property
    def volume(self) -> int:
        return sum(award.volume for award in self.awards)

    @property
    def unsold(self) -> int:
        return self.lot.volume - self.volume

    @property
    def amount(self) -> Decimal:
        return sum((award.amount for award in self.awards), ZERO)

    @property
    def outline(self) -> list[list[int]]:
        """Which bids get how much, without a name or a price."""
        return [[award.ranked.rank, award.volume] for award in self.awards]

    @property
    def marginal_price(self) -> Decimal | None:
        return self.awards[-1].ranked.price if self.awards else None


def award_to(ranked: RankedBid, lot: Lot, price: Decimal, volume: int) -> Award:
    amount = cash(lot.portfolio, price, volume)
    member_id = ranked.bid.member_id
    return Award(
        lot=lot, ranked=ranked, member_id=member_id, price=price, volume=volume, amount=amount
    )


def allot(lot: Lot, *, cutoff: Decimal | None = None) -> Allotment:
    """By the lot's method, from the bids no worse than `cutoff` of members that still survive."""
    merit = lot.rules.direction.merit
    ranking = lot.ranking.exclude(bid__member__in=members_in_default(lot.round.case.service))
    # A whole lot can only go to the first.
    ranking = ranking.select_related("bid")[: None if lot.takes_volume else 1]
    rows = {
        str(row.pk): row for row in ranking if cutoff is None or merit(row.price) >= merit(cutoff)
    }
    bids = [winners.Bid(key, row.pseudonym, row.price, row.volume) for key, row in rows.items()]
    won = (winners.award_parts if lot.takes_volume else winners.award_whole)(bids, lot.rules).awards
    return Allotment(
        lot, [award_to(rows[each.bid.id], lot, each.price, each.volume) for each in won]
    )


def best_amounts(round: Round) -> dict[str, Decimal]:
    """What each undecided lot would bring, by its portfolio's name.

    What it leaves of a position is at its value. Collateral counts only as it is sold.
    """
    amounts = {}
    for lot in round.lots.filter(outcome="").select_related("portfolio", "valuation"):
        allotment = allot(lot)
        unsold = 0 if lot.portfolio.is_collateral else allotment.unsold
        rest = lot.valuation.value * unsold / (lot.portfolio.volume or 1)
        amounts[lot.portfolio.name] = allotment.amount + rest.quantize(ZERO)
    return amounts
