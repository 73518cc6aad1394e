"""The kinds of `calculate`, each from its document to its answer: see docs/calculate.md."""

from collections.abc import Callable, Mapping
from typing import Any

from rulebooks.losses import allocate_document
from rulebooks.money import with_price_places
from rulebooks.winners import award_document


def winners(document: Mapping[str, Any]) -> dict[str, Any]:
    outcome = award_document(document)
    return {
        "awards": [
            {
                "bid": award.bid.id,
                "bidder": award.bid.bidder,
                "volume": award.volume,
                "price": f"{with_price_places(award.price):f}",
            }
            for award in outcome.awards
        ],
        "unsold": outcome.unsold,
        "rejected": [
            {"bid": rejection.bid.id, "reason": str(rejection.reason)}
            for rejection in outcome.rejected
        ],
    }


def losses(document: Mapping[str, Any]) -> dict[str, Any]:
    allocation = allocate_document(document)
    return {
        "lines": [
            {
                "tier": str(line.tier),
                "payer": line.payer,
                "portfolio": line.portfolio,
                "step": str(line.step),
                "amount": str(line.amount),
            }
            for line in allocation.lines
        ],
        "uncovered": str(allocation.uncovered),
    }


KINDS: Mapping[str, Callable[[Mapping[str, Any]], dict[str, Any]]] = {
    "winners": winners,
    "losses": losses,
}
