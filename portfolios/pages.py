from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import prefetch_related_objects
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import REVIEWERS, STAFF
from portfolios import services
from portfolios.disclosure import disclosure_context, disclosure_file
from portfolios.forms import AmountsForm, ValuationForm
from portfolios.pools import Pools
from portfolios.selectors import portfolio_for
from portfolios.template_files import template_file


def after_loading(request: Visit, loaded: services.Loaded) -> Done:
    for warning in loaded.warnings:
        messages.warning(request, warning)
    shown = loaded.portfolio if len(loaded.portfolios) == 1 else loaded.portfolio.case
    return Done(shown.get_absolute_url(), _("Loaded. Check it against your source."))


@page(STAFF)
def template(request: Visit, kind: str, extension: str) -> HttpResponse:
    return template_file(kind, extension)


@page(REVIEWERS)
def portfolio(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)
    prefetch_related_objects([found], "valuations")
    context = {
        "portfolio": found,
        "case": found.case,
        "pool": Pools(found.case).pool(found),
        "parts": found.parts.all(),
        "plans": found.plans.select_related("proposer"),
        **disclosure_context(request, found.valuation),
    }
    return render(request, "portfolios/portfolio.html", context)


@page(REVIEWERS)
def file(request: Visit, portfolio_id: int, extension: str) -> HttpResponse:
    return disclosure_file(portfolio_for(request.user, portfolio_id).valuation, extension)


@page(STAFF, FORM)
def revalue(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act(**values: Any) -> Done:
        loaded = services.revalue(actor=request.user, portfolio=found, **values)
        return after_loading(request, loaded)

    return form_page(
        request,
        ValuationForm,
        act,
        template="portfolios/revalue.html",
        title=_("New valuation of %(portfolio)s") % {"portfolio": found},
        intro=_(
            "Give a file, or type the figures. They replace the whole of the last valuation, "
            "with its DV01 and curves. The bidders of an open round are told."
        ),
        case=found.case,
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def amend(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act(**amounts: Any) -> Done:
        services.amend_portfolio(actor=request.user, portfolio=found, **amounts)
        return Done(found.get_absolute_url(), _("Saved."))

    return form_page(
        request,
        AmountsForm,
        act,
        initial=model_to_dict(found),
        title=_("Settled value and costs of %(portfolio)s") % {"portfolio": found},
        intro=_("If the loss has been allocated already, a change makes a new version."),
        case=found.case,
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def remove(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act() -> Done:
        services.remove_portfolio(actor=request.user, portfolio=found)
        return Done(found.case.get_absolute_url(), _("The portfolio is removed."))

    return form_page(
        request,
        forms.Form,
        act,
        title=_("Remove %(portfolio)s") % {"portfolio": found},
        intro=_("Its positions and valuations go with it. You can load it again."),
        submit=_("Remove"),
        case=found.case,
        back=found.get_absolute_url(),
    )
