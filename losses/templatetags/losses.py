from typing import Any

from django import template

from bidding.models import Lot
from losses import wording
from losses.waterfall import reach_of_best_bids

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


@register.inclusion_tag("losses/reach.html", takes_context=True)
def waterfall_reach(context: template.Context, lot: Lot) -> dict[str, Any]:
    """A tag, because the page that shows it belongs to `bidding`, which lies below this app."""
    return {"waterfall": reach_of_best_bids(lot), "currency": context["currency"]}
