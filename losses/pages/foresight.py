"""What if, and What is at stake. Both are read with GET, since they store nothing."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from bidding.selectors import lot_for
from cases.selectors import case_for
from groundwork.pages import Visit, page, show_refusal
from groundwork.refusals import Invalid
from groundwork.roles import MEMBERS, REVIEWERS
from losses.forms import StakeForm, WhatIfForm
from losses.stakes import at_stake
from losses.what_if import WhatIf


def _answer(
    request: Visit, template: str, form: forms.Form, work_out: Callable[..., Any], **context: Any
) -> HttpResponse:
    answer = None
    if form.is_valid():
        try:
            answer = work_out(**form.cleaned_data)
        except Invalid as refusal:
            show_refusal(form, refusal)
    context |= {"form": form, "answer": answer}
    return render(request, template, context, status=200 if answer else 400)


@page(REVIEWERS)
def what_if(request: Visit, case_id: int) -> HttpResponse:
    model = WhatIf(request.user, case_for(request.user, case_id))
    form = WhatIfForm(model.parts, data=request.GET)
    return _answer(request, "losses/what_if.html", form, model.suppose, case=model.case)


@page(MEMBERS)
def stake(request: Visit, lot_id: int) -> HttpResponse:
    lot = lot_for(request.user, lot_id)
    return _answer(
        request,
        "losses/stake.html",
        StakeForm(lot.portfolio.quote, data=request.GET),
        lambda price: at_stake(request.user, lot, price),
        lot=lot,
        round=lot.round,
    )
