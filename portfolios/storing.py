"""The steps that loading, splitting and hedging share. Those that write need the case's lock."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Account, Case
from groundwork import clock
from groundwork.refusals import Invalid, save_valid
from members.models import ListedProduct, Product
from portfolios.files import (
    PortfolioFile,
    ValuationFile,
    read_portfolio,
    sale_terms,
    separate,
    stated_value,
)
from portfolios.models import NAME_LENGTH, Hedge, Portfolio, Position, Valuation
from portfolios.signals import revalued
from portfolios.summary import summarise
from tables.problems import Unreadable

Terms = dict[str, str]

MOST_BONDS = 200

# By the product of the clearing service. A defaulter in any of them may have posted bonds.
PRODUCTS_OF_SERVICE: dict[str, tuple[Product, ...]] = {
    Product.IRS: (Product.IRS, Product.COLLATERAL),
    Product.FX: (Product.FX, Product.COLLATERAL),
    Product.BOND: (Product.BOND, Product.REPO, Product.COLLATERAL),
    **dict.fromkeys(ListedProduct, (Product.COLLATERAL,)),
}
_HOLDS: dict[str, str] = {
    Product.IRS: gettext_noop("The file holds swaps, which this case's service does not clear."),
    Product.FX: gettext_noop("The file holds FX trades, which this case's service does not clear."),
    Product.BOND: gettext_noop(
        "The file holds bond positions, which this case's service does not clear. "
        "If they are collateral, use the template for collateral."
    ),
    Product.REPO: gettext_noop("The file holds a repo, which this case's service does not clear."),
}


def read_for_case(
    case: Case, file: bytes, progress: Callable[[int], None] | None = None
) -> PortfolioFile:
    """Raises Unreadable."""
    content = read_portfolio(file, progress=progress)
    if content.product not in PRODUCTS_OF_SERVICE[case.service.product]:
        raise Unreadable.because(_HOLDS[content.product])
    groups = [content.positions]
    if content.product == Product.COLLATERAL:
        groups = [rows for _code, rows in separate(content.product, content.positions)]
    if len(groups) > MOST_BONDS:
        many = gettext_noop("A file of collateral may have up to %(count)s bonds. Split the file.")
        raise Unreadable.because(many, count=MOST_BONDS)
    value = stated_value(content.product, content.positions)
    if len(groups) > 1 and value is None:
        unpriced = gettext_noop(
            "Each collateral bond is sold alone, so each needs its fair price. Fill in that column."
        )
        raise Unreadable.because(unpriced)
    # This refuses what cannot be one lot, such as two repos.
    sale_terms(content.product, groups[0])
    if len(groups) > 1 or content.valuation.value is None:
        return replace(content, valuation=replace(content.valuation, value=value))
    return content


def require_account(stated: str | None, account: str, *, field: str) -> None:
    if stated and stated != account:
        message = _("The file says that these positions belong to this account: %(account)s.")
        label = Account(stated).label
        raise Invalid("mixed_accounts", message % {"account": label}, field=field)


def part_name(whole: str, ending: str) -> str:
    """A valid name that keeps the ending, however long the whole's name is."""
    ending = "-" + re.sub(r"[^\w .-]", "_", ending)[: NAME_LENGTH // 2]
    return whole[: NAME_LENGTH - len(ending)] + ending


def add_portfolio(portfolio: Portfolio, valuation: Valuation, positions: list[Terms]) -> None:
    portfolio.position_count = len(positions)
    for name, term in asdict(sale_terms(portfolio.product, positions)).items():
        setattr(portfolio, name, term)
    save_valid(portfolio)
    valuation.summary = summarise(portfolio.product, positions)
    _save_valuation(portfolio, valuation)
    add_positions(portfolio, positions)


def add_positions(
    portfolio: Portfolio, positions: Sequence[Terms], hedge: Hedge | None = None
) -> None:
    """By COPY, which is several times quicker than `bulk_create` and builds no instances."""
    statement = f"COPY {Position._meta.db_table} (portfolio_id, hedge_id, terms) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for terms in positions:
            copy.write_row((portfolio.pk, hedge and hedge.pk, json.dumps(terms)))


def add_valuation(portfolio: Portfolio, valuation: Valuation) -> None:
    if valuation.as_of < portfolio.valuation.as_of:
        message = _("The portfolio already has a later valuation, of %(day)s.")
        raise Invalid("stale", message % {"day": portfolio.valuation.as_of}, field="as_of")
    valuation.summary = valuation.summary or portfolio.valuation.summary
    _save_valuation(portfolio, valuation)
    portfolio.valuation = valuation
    revalued.send(Portfolio, valuation=valuation)


def _save_valuation(portfolio: Portfolio, valuation: Valuation) -> None:
    valuation.portfolio = portfolio
    save_valid(valuation)


def agreed_valuation(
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
