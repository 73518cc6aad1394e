from datetime import datetime
from decimal import Decimal

from django import template
from django.utils.html import format_html

from groundwork import figures

register = template.Library()


@register.filter
def amount(value: Decimal | str) -> str:
    return figures.amount(Decimal(value))


@register.filter
def money(value: Decimal | str) -> str:
    return figures.money(Decimal(value))


@register.filter
def moment(when: datetime, style: str = "") -> str:
    text = figures.moment(when, precise=style == "precise")
    return format_html('<time datetime="{}">{}</time>', when.isoformat(), text)


@register.filter
def percent(share: Decimal) -> str:
    return f"{share:.1%}"


register.filter("listing", figures.listing)
register.filter("price", figures.price)


@register.filter
def whole(count: int) -> str:
    return f"{count:,}"
