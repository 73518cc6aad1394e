from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cases.selectors import case_for
from groundwork.forms import TableField
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from portfolios.exchange import options, traders
from portfolios.exchange.transfers import hedge_transfer_file
from portfolios.models import Hedge
from portfolios.selectors import hedge_for, trader_ids_of


class ListForm(forms.Form):
    file = TableField(label=gettext_lazy("CSV or Excel file"))


@page(OVERSEERS)
def overview(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    ids = trader_ids_of(case)
    hedges = Hedge.objects.filter(plan__portfolio__case=case)
    context = {
        "case": case,
        "own_id": ids.get(None),
        "traders": [(member, ids.get(member.pk)) for member in traders.institutions_of(case)],
        "hedges": hedges.select_related("plan__portfolio", "agent"),
        "page": paginate(request, options.bought_options(case)),
    }
    return render(request, "portfolios/trading_centre.html", context)


def _list_page(
    request: Visit, case_id: int, record: Callable[..., Any], **words: str
) -> HttpResponse:
    case = case_for(request.user, case_id)
    back = reverse("trading-centre", args=[case.pk])

    def act(file: bytes) -> Done:
        record(actor=request.user, case=case, file=file)
        return Done(back, _("Loaded. Check it against your source."))

    context: dict[str, Any] = {"case": case, "back": back, "submit": _("Load"), **words}
    return form_page(request, ListForm, act, **context)


@page(STAFF, FORM)
def trader_ids(request: Visit, case_id: int) -> HttpResponse:
    return _list_page(
        request,
        case_id,
        traders.record_trader_ids,
        title=_("Load trader ids"),
        intro=_("One row for each institution, by its account number. Write CCP for your own."),
    )


@page(STAFF, FORM)
def decisions(request: Visit, case_id: int) -> HttpResponse:
    return _list_page(
        request,
        case_id,
        options.record_decisions,
        title=_("Load exercise decisions"),
        intro=_("One row for each option that you have decided on: Exercise or Forfeit."),
    )


@page(OVERSEERS)
def options_file(request: Visit, case_id: int, extension: str) -> HttpResponse:
    return options.options_file(case_for(request.user, case_id), extension, decided=False)


@page(OVERSEERS)
def decisions_file(request: Visit, case_id: int, extension: str) -> HttpResponse:
    return options.options_file(case_for(request.user, case_id), extension, decided=True)


@page(OVERSEERS)
def hedge_transfers(request: Visit, hedge_id: int, extension: str) -> HttpResponse:
    return hedge_transfer_file(hedge_for(request.user, hedge_id), extension)
