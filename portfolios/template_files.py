"""A template for each kind of upload."""

from collections.abc import Callable
from functools import partial

from django.http import Http404, HttpResponse

from groundwork import figures
from groundwork.pages import download
from members.models import Product
from portfolios.files import PortfolioFile, exchange, sample_portfolio, write_portfolio

_WRITERS: dict[str, Callable[..., bytes]] = {
    **{product: partial(write_portfolio, sample_portfolio(product)) for product in Product.values},
    **{
        f"{product}-hedges": partial(exchange.write_hedge_template, product)
        for product in (Product.IRS.value, Product.FX.value)
    },
    "valuation": partial(
        write_portfolio, PortfolioFile("irs", [], valuation=sample_portfolio().valuation)
    ),
    "trader-ids": exchange.write_trader_id_template,
}


def template_file(kind: str, extension: str) -> HttpResponse:
    if kind not in _WRITERS:
        raise Http404
    data = _WRITERS[kind](language=figures.language(), format=extension)
    return download(data, f"{kind}-template.{extension}")
