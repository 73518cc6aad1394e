"""A case as a file for `calculate losses`, so that anyone who has the file gets the same lines."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bidding.models import Award, RankedBid
from cases.models import ZERO, Case
from portfolios.pools import Pools
from rulebooks.portfolio_losses import Sale, portfolio_losses

RULEBOOK = "shch-auction"


@dataclass(frozen=True)
class LossInput:
    document: dict[str, Any]
    estimated: list[str]


def loss_input(case: Case, *, supposed: Mapping[str, Decimal] | None = None) -> LossInput:
    """Only the bids of sold lots go in.

    A portfolio that is not sold keeps its share of every pool. It is counted at its `supposed`
    price, or else at its latest value, and with no bids: all members then share alike.
    """
    pools = Pools(case)
    awards = Award.objects.filter(lot__round__case=case)
    sold = dict(awards.values_list("lot__portfolio__name", "price"))
    prices = {**(supposed or {}), **sold}
    sales = [
        Sale(
            id=portfolio.name,
            account=portfolio.account,
            risk=pools.risks[portfolio.name],
            settled_value=portfolio.settled_value,
            price=prices.get(portfolio.name, portfolio.valuation.value),
            costs=portfolio.costs,
        )
        for portfolio in pools.portfolios
    ]
    estimated = [sale.id for sale in sales if sale.id not in sold]
    for name, account in pools.bare_accounts.items():
        sales.append(Sale(name, account, pools.risks[name], ZERO, ZERO, ZERO))
    losses = portfolio_losses(sales, case.net_unpaid)

    bids: dict[str, dict[str, str]] = defaultdict(dict)
    ranked = RankedBid.objects.filter(lot__in=awards.values("lot"))
    for name, code, price in ranked.values_list(
        "lot__portfolio__name", "bid__member__code", "price"
    ):
        bids[name][code] = str(price)

    survivors = case.survivors.values_list("member__code", "fund", "supplementary")
    document = {
        "rulebook": RULEBOOK,
        "defaulter": _amounts(case, "house_margin", "client_margin", "default_fund"),
        "ccp": _amounts(case, "first_tranche", "remaining_reserve"),
        "members": [
            {"id": code, "fund": str(fund), "supplementary": str(supplementary)}
            for code, fund, supplementary in survivors
        ],
        "portfolios": [
            {
                "id": sale.id,
                "account": str(sale.account),
                "risk": str(sale.risk),
                "loss": str(losses[sale.id]),
                "winning_price": str(sold[sale.id]) if sale.id in sold else None,
                "bids": bids[sale.id],
            }
            for sale in sales
        ],
    }
    return LossInput(document, estimated)


def _amounts(case: Case, *names: str) -> dict[str, str]:
    return {name: f"{getattr(case, name):.2f}" for name in names}
