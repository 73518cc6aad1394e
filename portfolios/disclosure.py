"""What bidders are told of a portfolio (Annexes 4 and 13), as a page and as a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from groundwork import figures
from groundwork.pages import download, paginate
from portfolios.files import PortfolioFile, ValuationFile, position_tables, write_portfolio
from portfolios.models import Valuation

# Text, and whether it is a figure.
Cell = tuple[str, bool]


@dataclass(frozen=True)
class Shown:
    """What `table.html` draws."""

    headings: list[Cell]
    rows: list[list[Cell]]
    title: str = ""


def disclosure_context(request: HttpRequest, valuation: Valuation) -> dict[str, Any]:
    page = paginate(request, valuation.positions.values_list("terms", flat=True))
    return {
        "valuation": valuation,
        "page": page,
        "tables": shown_tables(valuation.portfolio.product, list(page), page.start_index()),
        **shown_summary(valuation.summary),
    }


def shown_tables(product: str, positions: Sequence[dict[str, str]], first: int = 1) -> list[Shown]:
    """The numbers are those by which a plan names positions."""
    language, tables = figures.language(), []
    numbered = [{**terms, "#": str(number)} for number, terms in enumerate(positions, first)]
    for title, columns, rows in position_tables(product, numbered):
        aligned = [(column, column.kind in ("amount", "number")) for column in columns]
        headings = [(column.heading(language), figure) for column, figure in aligned]
        cells = [
            [(row["#"], False), *((c.show(row[c.key], language), figure) for c, figure in aligned)]
            for row in rows
        ]
        tables.append(Shown([("#", False), *headings], cells, title.in_language(language)))
    return tables


def shown_summary(summary: dict[str, Any]) -> dict[str, Any]:
    """The context of `summary.html`."""
    context: dict[str, Any] = {"totals": shown_totals(summary.get("totals", []))}
    if flows := summary.get("cash_flows"):
        currencies = sorted(flows[0]["amounts"])
        context["cash_flows"] = Shown(
            [(_("Value date"), False), *((code, True) for code in currencies)],
            [
                [
                    (row["date"], False),
                    *((figures.amount(Decimal(row["amounts"][code])), True) for code in currencies),
                ]
                for row in flows
            ],
        )
    return context


def shown_totals(totals: list[dict[str, str]]) -> dict[str, str]:
    return {
        f"{figures.local_name(row['name'], row['name_zh'])} ({row['currency']})": figures.amount(
            Decimal(row["amount"])
        )
        for row in totals
    }


def disclosure_file(valuation: Valuation, extension: str) -> HttpResponse:
    portfolio = valuation.portfolio
    content = PortfolioFile(
        product=portfolio.product,
        positions=list(valuation.positions.values_list("terms", flat=True)),
        account=portfolio.account,
        valuation=ValuationFile(
            valuation.value, valuation.risk, valuation.as_of, valuation.dv01, valuation.curves
        ),
    )
    return portfolio_download(content, f"{portfolio.case}-{portfolio}", extension)


def portfolio_download(content: PortfolioFile, stem: str, extension: str) -> HttpResponse:
    data = write_portfolio(content, language=figures.language(), format=extension)
    return download(data, f"{stem}.{extension}")
