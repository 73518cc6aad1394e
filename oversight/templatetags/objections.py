from django import template

from oversight.approvals import objection

register = template.Library()
register.filter(objection)
