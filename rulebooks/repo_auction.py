"""Base prices, reserves and equal bids: LCH Default Rules, RepoClear DMP Annex, 2.3 and 2.4."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rulebooks.fields import Field
from rulebooks.losses.codes import Tier
from rulebooks.losses.default import Account, read_first_tiers
from rulebooks.money import Fen, from_fen
from rulebooks.pools import risk_weights
from rulebooks.sharing import split


@dataclass(frozen=True)
class RepoSale:
    """`trades` has each trade's new holder. With no valid bid there is no price and no holder."""

    id: str
    base_price: Decimal
    reserve_price: Decimal
    price: Decimal | None
    trades: Mapping[str, str]


def sell_document(document: Mapping[str, Any]) -> list[RepoSale]:
    case = Field(document)
    case.allow_only("defaulter", "ccp", "portfolios")
    resources = read_first_tiers(case, losses=())
    portfolios = {record["id"].identifier(): record for record in case["portfolios"].records()}
    for record in portfolios.values():
        record.allow_only("id", "account", "risk", "value", "reserve_price", "trades", "bids")
    risks = risk_weights({key: p["risk"].weight() for key, p in portfolios.items()})
    clients = {
        key: risks[key]
        for key, record in portfolios.items()
        if record["account"].choice(Account) is Account.CLIENT
    }
    client_margin = split(resources.pop(Tier.CLIENT_MARGIN), clients)
    common = split(sum(resources.values()), risks)
    return [
        _sell(record, resources=common[key] + client_margin.get(key, 0))
        for key, record in portfolios.items()
    ]


def _sell(portfolio: Field, resources: Fen) -> RepoSale:
    base = portfolio["value"].amount() - resources
    reserve = portfolio.get("reserve_price", from_fen(base)).amount()
    sizes = {key: each.balance() for key, each in portfolio.get("trades", {}).entries().items()}
    bids = {}
    for bid in portfolio.get("bids", []).records():
        bid.allow_only("id", "price")
        bids[bid["id"].member_id()] = bid["price"].amount()
    best = max((price for price in bids.values() if price >= reserve), default=None)
    winners = [bidder for bidder, price in bids.items() if price == best]
    if winners and not sizes:
        portfolio["trades"].refuse("a portfolio that is sold needs at least one trade")
    return RepoSale(
        id=portfolio["id"].identifier(),
        base_price=from_fen(base),
        reserve_price=from_fen(reserve),
        price=None if best is None else from_fen(best),
        trades=deal(sizes, winners) if winners else {},
    )


def deal(sizes: Mapping[str, Fen], bidders: Sequence[str]) -> dict[str, str]:
    """The largest trade goes first, to whoever has least so far; among equals, the earlier bid."""
    held = dict.fromkeys(bidders, 0)
    holders = {}
    for trade in sorted(sizes, key=lambda trade: (-sizes[trade], trade)):
        holders[trade] = min(held, key=held.__getitem__)
        held[holders[trade]] += sizes[trade]
    return dict(sorted(holders.items()))
