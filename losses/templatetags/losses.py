from django import template

from losses import wording

register = template.Library()

register.filter("citation", wording.citation)
register.filter("portfolio_name", wording.portfolio_name)
register.filter("source", wording.source)


@register.filter
def tier_name(tier: str) -> object:
    return wording.TIERS[tier]


@register.filter
def class_name(bidder_class: str) -> object:
    return wording.CLASSES[bidder_class]
