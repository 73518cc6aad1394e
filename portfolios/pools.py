"""The auction incentive pools of a case (Art. 36(iii))."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db.models import Sum

from cases.models import ZERO, Case
from members.models import Amounts, Product
from portfolios.models import Portfolio
from rulebooks.pools import adjusted_resources, incentive_pools

# An account may owe money and have no portfolio to carry the debt. It then stands in the
# allocation as a portfolio of its own, with the least risk that can be stated.
LEAST_RISK = Decimal("0.01")


@dataclass(frozen=True)
class Stake:
    """The part of one member's contributions that stands behind one portfolio."""

    share: Decimal
    fund: Decimal
    supplementary: Decimal


class Pools:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.portfolios = list(
            # Collateral is a resource and no position.
            case.portfolios.exclude(product=Product.COLLATERAL)
            .exclude(status__in=Portfolio.UNCOUNTED)
            .prefetch_related("valuations")
        )
        # A named client does not carry the debt of the whole account (Art. 16).
        held = {portfolio.account for portfolio in self.portfolios if not portfolio.client}
        self.bare_accounts = {
            f"({account})": account
            for account, net in case.net_unpaid.items()
            if net and account not in held
        }
        self.risks = {portfolio.name: portfolio.valuation.risk for portfolio in self.portfolios}
        self.risks |= dict.fromkeys(self.bare_accounts, LEAST_RISK)

    @cached_property
    def contributions(self) -> dict[str, Decimal]:
        return self.case.survivors.aggregate(
            fund=Sum("fund", default=ZERO), supplementary=Sum("supplementary", default=ZERO)
        )

    @property
    def follow_the_market(self) -> bool:
        """Art. 36(iii) and 51(iv) adjust the resources. Art. 63(ii), for bonds, does not."""
        return self.case.service.product != Product.BOND

    @cached_property
    def resources(self) -> Decimal:
        case = self.case
        held = (case.house_margin, case.client_margin, case.default_fund, case.first_tranche)
        moved = self.portfolios if self.follow_the_market else []
        moves = (portfolio.valuation.value - portfolio.settled_value for portfolio in moved)
        return adjusted_resources(
            (*held, *case.collateral_proceeds.values(), *self.contributions.values()), moves
        )

    def share(self, portfolio: Portfolio) -> Decimal:
        if portfolio.name not in self.risks:
            return ZERO
        return self.risks[portfolio.name] / sum(self.risks.values())

    def pool(self, portfolio: Portfolio) -> Decimal | None:
        """No fund stands behind an auction that is held for an applicant."""
        return None if self.case.is_assisted else self._part(self.resources, portfolio)

    def stake(self, portfolio: Portfolio, amounts: Amounts) -> Stake:
        return Stake(
            self.share(portfolio),
            self._part(amounts.fund, portfolio),
            self._part(amounts.supplementary, portfolio),
        )

    @property
    def rows(self) -> list[dict[str, object]]:
        return [
            {"portfolio": portfolio, "share": self.share(portfolio), "pool": self.pool(portfolio)}
            for portfolio in self.portfolios
        ]

    def _part(self, amount: Decimal, portfolio: Portfolio) -> Decimal:
        if portfolio.name not in self.risks:
            return ZERO
        return incentive_pools(amount, self.risks)[portfolio.name]
