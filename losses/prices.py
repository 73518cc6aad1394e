"""A price that someone supposes, in its portfolio's own unit."""

from decimal import Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from bidding.results import Part
from groundwork.refusals import Invalid, explain
from portfolios.models import Portfolio, Quote, Valuation
from portfolios.quotes import DAYS_A_YEAR, cash, fair_price
from tables.numbers import MONEY_LIMIT, parse_money, parse_price
from tables.problems import Unreadable


def typed_price(text: str, quote: str) -> Decimal | None:
    if not text.strip():
        return None
    try:
        if quote == Quote.AMOUNT:
            return parse_money(text, currency=settings.CURRENCY)
        return parse_price(text)
    except Unreadable as error:
        raise Invalid.of_fields("invalid", {"price": explain(error)}) from error


def proceeds(portfolio: Portfolio, price: Decimal, volume: int) -> Decimal:
    """What the CCP gets if this volume goes at this price."""
    if portfolio.quote == Quote.RATE:
        possible = price * (portfolio.repo_days or 0) > -100 * DAYS_A_YEAR
    elif portfolio.quote == Quote.PER_HUNDRED:
        possible = 0 <= price * volume * 100 < MONEY_LIMIT
    else:
        possible = True
    if not possible:
        raise Invalid("impossible_price", _("No sale could have this price."), field="price")
    return cash(portfolio, price, volume)


def price_at(part: Part, loss: Decimal | None) -> Decimal | None:
    """The one price for all of the part that leaves this loss, if there is such a price."""
    if loss is None or not (portfolio := part.portfolio):
        return None
    value = part.loss + part.proceeds - loss
    if portfolio.quote != Quote.AMOUNT and value * part.value <= 0:
        return None
    if portfolio.volume:
        value = value * portfolio.volume / part.volume
    return fair_price(Valuation(portfolio=portfolio, value=value))
