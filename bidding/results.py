"""What became of a case's portfolios, as the loss allocation needs it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from bidding.models import Award, RankedBid
from cases.models import ZERO, Case
from portfolios.models import Portfolio
from portfolios.pools import Pools
from rulebooks.portfolio_losses import Sale, portfolio_losses


@dataclass(frozen=True)
class Part:
    """What one round sold of a portfolio, or what was closed out, or what is still held.

    `portfolio` is None for an account's debt that has no portfolio. Prices are as they were bid,
    and `bids` has each member's best, by account number.
    """

    id: str
    portfolio: Portfolio | None
    account: str
    risk: Decimal
    loss: Decimal = ZERO
    estimated: bool = False
    closed_out: bool = False
    winning_price: Decimal | None = None
    bids: Mapping[str, Decimal] = field(default_factory=dict)
    winners: frozenset[str] = frozenset()

    def score(self, price: Decimal) -> Decimal:
        """A price turned so that higher is better, as the rulebooks have it."""
        return ZERO - price if self.portfolio and self.portfolio.lowest_wins else price

    @property
    def scored_bids(self) -> dict[str, Decimal]:
        return {code: self.score(price) for code, price in self.bids.items()}


@dataclass(frozen=True)
class Result:
    parts: list[Part]
    # What the defaulter's collateral has brought, by account. It adds to that account's margin.
    collateral_proceeds: Mapping[str, Decimal]


def result_of(case: Case, *, supposed: Mapping[str, Decimal] | None = None) -> Result:
    """Only the bids of decided lots go in.

    What is still held keeps its share of every pool. It is counted at its latest value, or at the
    amount `supposed` for its portfolio's name, and with no bids: all members then share alike.
    """
    pools = Pools(case)
    awards = Award.objects.filter(lot__round__case=case)
    sold = {
        name: (price, code)
        for name, price, code in awards.values_list("lot__portfolio__name", "price", "member__code")
    }
    bids: dict[str, dict[str, Decimal]] = defaultdict(dict)
    ranked = RankedBid.objects.filter(lot__in=awards.values("lot"))
    for name, code, price in ranked.values_list(
        "lot__portfolio__name", "bid__member__code", "price"
    ):
        bids[name][code] = price
    parts, sales = [], []
    for portfolio in pools.portfolios:
        name = portfolio.name
        part = Part(name, portfolio, portfolio.account, pools.risks[name], estimated=True)
        price = (supposed or {}).get(name, portfolio.valuation.value)
        if name in sold:
            price, winner = sold[name]
            part = replace(
                part,
                estimated=False,
                winning_price=price,
                bids=bids[name],
                winners=frozenset({winner}),
            )
        parts.append(part)
        sales.append(
            Sale(name, part.account, part.risk, portfolio.settled_value, price, portfolio.costs)
        )
    for name, account in pools.bare_accounts.items():
        parts.append(Part(name, None, account, pools.risks[name]))
        sales.append(Sale(name, account, pools.risks[name], ZERO, ZERO, ZERO))
    losses = portfolio_losses(sales, case.net_unpaid)
    return Result([replace(part, loss=losses[part.id]) for part in parts], {})
