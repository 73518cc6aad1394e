from decimal import Decimal

from django import template

from bidding import units
from portfolios import quotes
from portfolios.models import Portfolio

register = template.Library()

register.simple_tag(units.volume_unit)
register.filter(quotes.fair_price)
register.filter(quotes.collateral_floor)


@register.filter
def quoted(price: Decimal, portfolio: Portfolio) -> str:
    return units.quoted(price, portfolio.quote)


@register.filter
def face(volume: int) -> str:
    return f"{volume:,} ({units.volume_unit()})"
