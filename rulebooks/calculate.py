"""The kinds of `calculate`, each from its document to its answer: see docs/calculate.md."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from decimal import Decimal
from typing import Any

from rulebooks.compensation import cash_document, delivery_document
from rulebooks.delivery_distribution import distribute_document
from rulebooks.forced_settlement import force_document
from rulebooks.futures.document import settle_document
from rulebooks.losses import Line, allocate_document
from rulebooks.money import with_price_places
from rulebooks.net_sum import close_out_document
from rulebooks.penalties import charge_document
from rulebooks.porting_margin import port_document
from rulebooks.recoveries import recover_document
from rulebooks.repo_auction import sell_document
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
    answer = {"lines": allocation.lines, "uncovered": allocation.uncovered}
    details = {
        "haircut_by_account": allocation.haircut_by_account,
        "reimbursements": allocation.reimbursements,
        "distribution": allocation.distribution,
        "returned": allocation.returned,
    }
    return _as_json(answer | {name: detail for name, detail in details.items() if detail})


def recoveries(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(recover_document(document)))


def repo_auction(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json({"portfolios": sell_document(document)})


def penalty(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(charge_document(document)))


def porting_margin(document: Mapping[str, Any]) -> dict[str, Any]:
    margin = port_document(document)
    answer = {"basis": margin.basis, "transfers": margin.transfers}
    return _as_json(answer | ({"shortfall": margin.shortfall} if margin.shortfall else {}))


def forced_settlement(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(force_document(document)))


def delivery_distribution(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(distribute_document(document)))


def cash_compensation(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(cash_document(document)))


def delivery_compensation(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(delivery_document(document)))


def net_sum(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(close_out_document(document)))


def daily_settlement(document: Mapping[str, Any]) -> dict[str, Any]:
    return _as_json(vars(settle_document(document)))


def _as_json(entries: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _plain(value) for name, value in entries.items()}


def _plain(value: Any) -> Any:
    match value:
        case Line():
            # Spelt out because a large default has hundreds of thousands.
            return {
                "tier": str(value.tier),
                "payer": value.payer,
                "portfolio": value.portfolio,
                "step": str(value.step),
                "amount": str(value.amount),
            }
        case Decimal():
            return f"{value:f}"
        case None | int() | str():
            return value
        case Mapping():
            return _as_json(value)
        case list() | tuple():
            return [_plain(element) for element in value]
        case _:
            return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}


KINDS: Mapping[str, Callable[[Mapping[str, Any]], dict[str, Any]]] = {
    "winners": winners,
    "losses": losses,
    "recoveries": recoveries,
    "repo-auction": repo_auction,
    "penalty": penalty,
    "porting-margin": porting_margin,
    "forced-settlement": forced_settlement,
    "delivery-distribution": delivery_distribution,
    "cash-compensation": cash_compensation,
    "delivery-compensation": delivery_compensation,
    "net-sum": net_sum,
    "daily-settlement": daily_settlement,
}
