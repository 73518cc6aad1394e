import json
from collections.abc import Mapping
from typing import Any

from django.http import Http404, HttpResponse

from groundwork import figures
from groundwork.pages import download
from proceedings.forced.models import Settlement
from tables.layouts import Layout


def template(layouts: Mapping[str, Layout], name: str, extension: str) -> HttpResponse:
    if not (layout := layouts.get(name)):
        raise Http404
    content = layout.write(layout.examples, language=figures.language(), format=extension)
    return download(content, f"{name}-template.{extension}")


def for_calculate(document: Mapping[str, Any], name: str) -> HttpResponse:
    return download(json.dumps(document, indent=1).encode(), f"{name}.json")


def settlement_input(settlement: Settlement, calculation: str) -> HttpResponse:
    if calculation not in settlement.inputs:
        raise Http404
    return for_calculate(settlement.inputs[calculation], f"{calculation}-{settlement.pk}")
