"""Events in a file: members' ratios in an auction's pool, and the events of a case on the site."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction

from rulebooks.fields import Field
from rulebooks.losses.default import Account, by_member
from rulebooks.losses.rulebook import Record, only
from rulebooks.money import from_fen

EVENT_FIELDS = ("id", "type", "account", "loss")
AUCTION_FIELDS = (*EVENT_FIELDS, "winning_price", "bids", "aip_ratios", "currency")


class PoolRatios:
    """A member's AIP Ratio is its risk in one currency and category, over all its risk."""

    def __init__(self, members: Mapping[str, Field], categories: Collection[str]) -> None:
        self._members = members
        self._ratios: dict[tuple[str, str], dict[str, Fraction]] = {}
        for member, record in members.items():
            risks = _read_risks(record.get("risks", {}), categories)
            total = sum(risks.values())
            for kind, risk in risks.items():
                self._ratios.setdefault(kind, {})[member] = risk / total

    def of(self, event: Field, category: str) -> Mapping[str, Fraction]:
        """The event's own `aip_ratios`, or else those of its currency and category."""
        given = event.entries()
        if "currency" not in given:
            ratios = by_member(event.get("aip_ratios", {}), self._members, "member")
            return {member: Fraction(each.ratio()) for member, each in ratios.items()}
        if "aip_ratios" in given:
            given["aip_ratios"].refuse("give either this or a currency, not both")
        return self._ratios.get((given["currency"].identifier().strip().upper(), category), {})


def _read_risks(risks: Field, categories: Collection[str]) -> dict[tuple[str, str], Fraction]:
    found = {}
    for key, risk in risks.entries().items():
        currency, _, category = key.rpartition(":")
        kind = currency.strip().upper(), category.strip().lower()
        if not kind[0] or kind[1] not in categories:
            risk.refuse(f"expected a key of currency:category, with {' or '.join(categories)}")
        if kind in found:
            risk.refuse("duplicate currency and category")
        found[kind] = Fraction(risk.weight())
    return found


def events_of(case: Record, terms: Callable[[Record], Record]) -> list[Record]:
    """Each account's market loss, and then each portfolio's auction on the `terms` it is given."""
    moves = dict.fromkeys(Account, 0)
    auctions: list[Record] = []
    for portfolio, field in zip(
        case["portfolios"], Field(case)["portfolios"].elements(), strict=True
    ):
        move = field.get("market_loss", 0).amount()
        moves[field["account"].choice(Account)] += move
        loss = str(from_fen(field["loss"].amount() - move))
        auction = only(portfolio, "id", "account", "winning_price", "bids")
        auctions.append({**auction, "loss": loss, **terms(portfolio)})
    market: list[Record] = [
        {
            "id": f"(market, {account})",
            "type": "market",
            "account": str(account),
            "loss": str(from_fen(move)),
        }
        # The accounts' moves come together, so a gain is there to meet a loss.
        for account, move in sorted(moves.items(), key=lambda item: item[1] > 0)
        if move
    ]
    return market + auctions
