from typing import Any

from django import template
from django.utils.safestring import SafeString

from groundwork.slots import PANELS

register = template.Library()


@register.simple_tag(takes_context=True)
def panels(context: template.Context, place: str, subject: Any = None) -> SafeString:
    assert context.template is not None
    drawn = []
    for panel in PANELS[place].gather(context["user"], subject):
        with context.push(panel.context):
            drawn.append(context.template.engine.get_template(panel.template).render(context))
    return SafeString("".join(drawn))
