"""Prices and volumes in words, with their units."""

from decimal import Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from groundwork import figures
from portfolios.models import Quote


def price_unit(quote: str) -> str:
    if quote == Quote.PER_HUNDRED:
        return _("per 100 of face")
    return _("per cent a year") if quote == Quote.RATE else settings.CURRENCY


def volume_unit() -> str:
    return _("10,000s of face")


def quoted(price: Decimal, quote: str) -> str:
    return f"{figures.price(price)}{figures.NO_BREAK}{price_unit(quote)}"
