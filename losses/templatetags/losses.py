from django import template
from django.utils.html import format_html

from bidding.units import quoted
from cases.models import Case
from losses import wording
from losses.inputs import rules_of
from losses.models import Allocation

register = template.Library()

register.filter("citation", wording.citation)
register.filter("portfolio_name", wording.portfolio_name)
register.filter("rulebook_title", wording.rulebook_title)
register.filter("input_value", wording.input_value)
register.filter("in_unit", quoted)


@register.filter
def rulebook_of(case: Case) -> str:
    return wording.rulebook_title(rules_of(case).rulebook)


@register.filter
def status_badge(version: object, allocation: Allocation) -> str:
    words, badge = wording.status(version, allocation.provisional)
    return format_html('<span class="badge {}">{}</span>', badge, words)


@register.filter
def tier_name(tier: str) -> object:
    return wording.TIERS[tier]


@register.filter
def class_name(bidder_class: str) -> object:
    return wording.CLASSES[bidder_class]
