"""Loading portfolios and their valuations."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import ZERO, Account, Case
from cases.services import record_figures, take_case
from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, reading, save_valid
from groundwork.roles import STAFF, require_role
from members.models import User
from oversight import audit
from portfolios.files import ValuationFile, read_portfolio, read_valuation
from portfolios.models import Portfolio, Position, Valuation
from portfolios.signals import revalued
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
    portfolio: Portfolio
    problems: list[Problem]

    @property
    def warnings(self) -> list[str]:
        return [problem.render(_) for problem in self.problems]


def load_portfolio(
    *,
    actor: User,
    case: Case,
    name: str,
    account: str,
    file: bytes,
    settled_value: Decimal | None = None,
    costs: Decimal | None = None,
    **typed: Any,
) -> Loaded:
    """`typed` is `as_of`, `value` and `risk`, for a file that has only the contracts."""
    require_role(actor, STAFF)
    with reading("file"):
        content = read_portfolio(file)
    if content.account and content.account != account:
        message = _("The file says that these positions belong to this account: %(account)s.")
        label = Account(content.account).label
        raise Invalid("mixed_accounts", message % {"account": label}, field="account")
    valuation = _valuation(content.valuation, **typed)
    with transaction.atomic():
        case = take_case(case, actor)
        portfolio = Portfolio(
            case=case,
            name=name,
            account=account,
            product=content.product,
            position_count=len(content.positions),
            settled_value=valuation.value if settled_value is None else settled_value,
            costs=costs or ZERO,
        )
        save_valid(portfolio)
        valuation.portfolio = portfolio
        save_valid(valuation)
        rows = (Position(portfolio=portfolio, terms=terms) for terms in content.positions)
        Position.objects.bulk_create(rows, batch_size=2000)
        change = LOADED(
            portfolio=portfolio,
            positions=portfolio.position_count,
            value=valuation.value,
            risk=valuation.risk,
            settled_value=portfolio.settled_value,
            costs=portfolio.costs,
        )
        record_figures(case, change, actor)
    return Loaded(portfolio, content.warnings)


def revalue(
    *, actor: User, portfolio: Portfolio, file: bytes | None = None, **typed: Any
) -> Loaded:
    require_role(actor, STAFF)
    with reading("file"):
        content = read_valuation(file) if file else ValuationFile()
    valuation = _valuation(content, **typed)
    with transaction.atomic():
        portfolio = _take(portfolio, actor)
        if portfolio.status == Portfolio.Status.SOLD:
            raise OutOfOrder("portfolio_sold", _("This portfolio is sold, and is valued no more."))
        if valuation.as_of < portfolio.valuation.as_of:
            message = _("The portfolio already has a later valuation, of %(day)s.")
            raise Invalid("stale", message % {"day": portfolio.valuation.as_of}, field="as_of")
        valuation.portfolio = portfolio
        save_valid(valuation)
        portfolio.valuation = valuation
        revalued.send(Portfolio, valuation=valuation)
        change = REVALUED(
            portfolio=portfolio, as_of=valuation.as_of, value=valuation.value, risk=valuation.risk
        )
        record_figures(portfolio.case, change, actor)
    return Loaded(portfolio, content.warnings)


@transaction.atomic
def amend_portfolio(*, actor: User, portfolio: Portfolio, **amounts: Decimal) -> Portfolio:
    portfolio = _take(portfolio, actor)
    if changes := audit.amend(portfolio, amounts):
        record_figures(portfolio.case, AMENDED(portfolio=portfolio, changes=changes), actor)
    return portfolio


@transaction.atomic
def remove_portfolio(*, actor: User, portfolio: Portfolio) -> None:
    portfolio = _take(portfolio, actor)
    if portfolio.status != Portfolio.Status.NEW:
        raise OutOfOrder(
            "portfolio_offered", _("This portfolio has been put in a round, so it has to stay.")
        )
    portfolio.delete()
    record_figures(portfolio.case, REMOVED(portfolio=portfolio), actor)


def _take(portfolio: Portfolio, actor: User) -> Portfolio:
    case = take_case(portfolio.case, actor)
    if not (fresh := case.portfolios.filter(pk=portfolio.pk).first()):
        raise OutOfOrder("portfolio_removed", _("This portfolio has been removed."))
    return fresh


def _valuation(
    stated: ValuationFile,
    *,
    as_of: date | None = None,
    value: Decimal | None = None,
    risk: Decimal | None = None,
) -> Valuation:
    """A figure may be typed or in the file. If it is both, the two have to agree."""
    today = timezone.localdate(clock.now())
    figures: dict[str, Any] = {}
    errors: dict[str, list[str]] = {}
    for name, typed in {"as_of": as_of, "value": value, "risk": risk}.items():
        filed = getattr(stated, name)
        figures[name] = filed if typed is None else typed
        if filed is not None and figures[name] != filed:
            message = _("The file says %(figure)s. Leave this empty, or correct the file.")
            errors[name] = [message % {"figure": filed}]
        elif figures[name] is None and name != "as_of":
            errors[name] = [_("No file gives this figure, so type it here.")]
    figures["as_of"] = figures["as_of"] or today
    if figures["as_of"] > today:
        errors["as_of"] = [_("This date lies in the future.")]
    if errors:
        raise Invalid.of_fields("bad_valuation", errors)
    return Valuation(**figures, dv01=stated.dv01, curves=stated.curves)
