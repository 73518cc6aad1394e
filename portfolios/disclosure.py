"""What bidders are told of a portfolio (Annex 13-1), as a page and as a file."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from groundwork import figures
from groundwork.pages import download, paginate
from portfolios.files import COLUMNS, PortfolioFile, ValuationFile, write_portfolio
from portfolios.models import Valuation


def disclosure_context(request: HttpRequest, valuation: Valuation) -> dict[str, Any]:
    portfolio, language = valuation.portfolio, figures.language()
    columns = [
        (column, column.kind in ("amount", "number")) for column in COLUMNS[portfolio.product]
    ]
    positions = paginate(request, portfolio.positions.values_list("terms", flat=True))
    return {
        "valuation": valuation,
        "page": positions,
        "headings": [(column.heading(language), numeric) for column, numeric in columns],
        "positions": [
            [(column.show(terms[column.key], language), numeric) for column, numeric in columns]
            for terms in positions
        ],
    }


def disclosure_file(valuation: Valuation, extension: str) -> HttpResponse:
    portfolio = valuation.portfolio
    content = PortfolioFile(
        product=portfolio.product,
        positions=list(portfolio.positions.values_list("terms", flat=True)),
        account=portfolio.account,
        valuation=ValuationFile(
            valuation.value, valuation.risk, valuation.as_of, valuation.dv01, valuation.curves
        ),
    )
    return portfolio_download(content, f"{portfolio.case}-{portfolio}", extension)


def portfolio_download(content: PortfolioFile, stem: str, extension: str) -> HttpResponse:
    data = write_portfolio(content, language=figures.language(), format=extension)
    return download(data, f"{stem}.{extension}")
