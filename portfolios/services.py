"""Loading portfolios and their valuations."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import ZERO, Case
from cases.services import record_figures, take_case
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder, reading
from groundwork.roles import STAFF, require_role
from members.models import Product, User
from oversight import audit
from portfolios import collateral
from portfolios.files import PortfolioFile, ValuationFile, read_valuation
from portfolios.models import Portfolio, Quote
from portfolios.quotes import cash, fair_price
from portfolios.storing import (
    add_portfolio,
    add_valuation,
    agreed_valuation,
    read_for_case,
    require_account,
)
from tables.problems import Problem

LOADED = Phrase(
    "portfolio.loaded",
    gettext_noop(
        "Loaded portfolio %(portfolio)s: %(positions)s positions, value %(value)s, "
        "risk %(risk)s, last settled value %(settled_value)s, costs %(costs)s."
    ),
)
REVALUED = Phrase(
    "portfolio.revalued",
    gettext_noop("Valued portfolio %(portfolio)s on %(as_of)s: value %(value)s, risk %(risk)s."),
)
AMENDED = Phrase(
    "portfolio.amended",
    gettext_noop("Changed portfolio %(portfolio)s: %(changes)s."),
)
REMOVED = Phrase("portfolio.removed", gettext_noop("Removed portfolio %(portfolio)s."))


@dataclass(frozen=True)
class Loaded:
    """A file of collateral makes one portfolio of each bond. Any other makes one."""

    portfolios: list[Portfolio]
    problems: list[Problem]

    @property
    def portfolio(self) -> Portfolio:
        return self.portfolios[0]

    @property
    def warnings(self) -> list[str]:
        return [problem.render(_) for problem in self.problems]


def load_portfolio(*, actor: User, case: Case, file: bytes, **details: Any) -> Loaded:
    """Read and store in one step, with no preview. `details` are those of `store_portfolio`."""
    require_role(actor, STAFF)
    with reading("file"):
        content = read_for_case(case, file)
    return store_portfolio(actor=actor, case=case, content=content, **details)


@transaction.atomic
def store_portfolio(
    *,
    actor: User,
    case: Case,
    content: PortfolioFile,
    name: str,
    account: str,
    settled_value: Decimal | None = None,
    costs: Decimal | None = None,
    **typed: Any,
) -> Loaded:
    """`typed` is `as_of`, `value` and `risk`, for a file that has only the contracts."""
    case = take_case(case, actor)
    require_account(content.account, account, field="account")
    if content.product == Product.COLLATERAL:
        pieces = collateral.bonds_of(content, name, typed, amounts=(settled_value, costs))
    else:
        pieces = [(name, content.positions, agreed_valuation(content.valuation, **typed))]
    portfolios = []
    for own_name, positions, valuation in pieces:
        portfolio = Portfolio(
            case=case,
            name=own_name,
            account=account,
            product=content.product,
            settled_value=valuation.value if settled_value is None else settled_value,
            costs=costs or ZERO,
        )
        add_portfolio(portfolio, valuation, positions)
        portfolios.append(portfolio)
        if portfolio.is_collateral:
            change = collateral.LOADED(portfolio=portfolio, value=valuation.value)
        else:
            change = LOADED(
                portfolio=portfolio,
                positions=portfolio.position_count,
                value=valuation.value,
                risk=valuation.risk,
                settled_value=portfolio.settled_value,
                costs=portfolio.costs,
            )
        record_figures(case, change, actor)
    return Loaded(portfolios, [*content.warnings, *_doubts(portfolios[0])])


def revalue(
    *, actor: User, portfolio: Portfolio, file: bytes | None = None, **typed: Any
) -> Loaded:
    require_role(actor, STAFF)
    with reading("file"):
        content = read_valuation(file) if file else ValuationFile()
    if portfolio.is_collateral:
        valuation = collateral.valuation_of(content, typed)
    else:
        valuation = agreed_valuation(content, **typed)
    with transaction.atomic():
        portfolio = take_portfolio(portfolio, actor)
        if portfolio.status == Portfolio.Status.SOLD:
            raise OutOfOrder("portfolio_sold", _("This portfolio is sold, and is valued no more."))
        if not portfolio.is_held:
            message = _("This portfolio is valued no more: %(status)s.")
            raise OutOfOrder("portfolio_gone", message % {"status": portfolio.get_status_display()})
        add_valuation(portfolio, valuation)
        change = REVALUED(
            portfolio=portfolio, as_of=valuation.as_of, value=valuation.value, risk=valuation.risk
        )
        record_figures(portfolio.case, change, actor)
    return Loaded([portfolio], [*content.warnings, *_doubts(portfolio)])


@transaction.atomic
def amend_portfolio(*, actor: User, portfolio: Portfolio, **amounts: Decimal) -> Portfolio:
    take_case(portfolio.case, actor, closed=True)
    portfolio = read_afresh(portfolio)
    if portfolio.status == Portfolio.Status.SPLIT:
        raise OutOfOrder("portfolio_split", _("This portfolio is split. Change its parts instead."))
    if changes := audit.amend(portfolio, amounts):
        record_figures(portfolio.case, AMENDED(portfolio=portfolio, changes=changes), actor)
    return portfolio


@transaction.atomic
def remove_portfolio(*, actor: User, portfolio: Portfolio) -> None:
    portfolio = take_portfolio(portfolio, actor)
    if portfolio.parent_id or portfolio.status == Portfolio.Status.SPLIT:
        raise OutOfOrder(
            "portfolio_split", _("A split was approved, so the whole and its parts have to stay.")
        )
    if portfolio.status not in (Portfolio.Status.NEW, Portfolio.Status.RESERVED):
        raise OutOfOrder(
            "portfolio_offered", _("This portfolio has been put in a round, so it has to stay.")
        )
    try:
        portfolio.delete()
    except ProtectedError as error:
        message = _("Other records of the case rest on this portfolio, so it has to stay.")
        raise OutOfOrder("portfolio_in_use", message) from error
    record_figures(portfolio.case, REMOVED(portfolio=portfolio), actor)


def take_portfolio(portfolio: Portfolio, actor: User) -> Portfolio:
    """Begin a staff member's change to a portfolio."""
    take_case(portfolio.case, actor)
    return read_afresh(portfolio)


def read_afresh(portfolio: Portfolio) -> Portfolio:
    if not (fresh := Portfolio.objects.select_related("case").filter(pk=portfolio.pk).first()):
        raise OutOfOrder("portfolio_removed", _("This portfolio has been removed."))
    return fresh


def _doubts(portfolio: Portfolio) -> list[Problem]:
    """The loss is the settled value less the proceeds, so a wrong sign counts the lot twice."""
    valuation = portfolio.valuation
    if (
        portfolio.quote == Quote.AMOUNT
        or cash(portfolio, fair_price(valuation)) * valuation.value >= 0
    ):
        return []
    contrary = gettext_noop(
        "The value must be positive where bidders buy or lend, and negative where they sell or "
        "borrow. Check its sign, and that of the last settled value, or the loss will be wrong."
    )
    return [Problem(contrary)]
