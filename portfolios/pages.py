from typing import Any

from django import forms
from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from cases.selectors import case_for
from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import REVIEWERS, STAFF
from portfolios import services
from portfolios.disclosure import disclosure_context, disclosure_file, portfolio_download
from portfolios.files import sample_portfolio
from portfolios.forms import AmountsForm, PortfolioForm, ValuationForm
from portfolios.pools import Pools
from portfolios.selectors import portfolio_for
from tables import limits


def _loaded(request: Visit, loaded: services.Loaded) -> Done:
    for warning in loaded.warnings:
        messages.warning(request, warning)
    return Done(loaded.portfolio.get_absolute_url(), _("Loaded. Check it against your source."))


@page(STAFF, FORM)
def load(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act(**values: Any) -> Done:
        return _loaded(request, services.load_portfolio(actor=request.user, case=case, **values))

    return form_page(
        request,
        PortfolioForm,
        act,
        template="portfolios/load.html",
        title=_("Load a portfolio"),
        submit=_("Load"),
        case=case,
        back=case.get_absolute_url(),
        megabytes=limits.MAX_BYTES // limits.MEGABYTE,
        rows=f"{limits.MAX_ROWS:,}",
    )


@page(STAFF)
def template(request: Visit, extension: str) -> HttpResponse:
    return portfolio_download(sample_portfolio(), "portfolio-template", extension)


@page(REVIEWERS)
def portfolio(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)
    context = {"portfolio": found, "case": found.case, "pool": Pools(found.case).pool(found)}
    context |= disclosure_context(request, found.valuation)
    return render(request, "portfolios/portfolio.html", context)


@page(REVIEWERS)
def file(request: Visit, portfolio_id: int, extension: str) -> HttpResponse:
    return disclosure_file(portfolio_for(request.user, portfolio_id).valuation, extension)


@page(STAFF, FORM)
def revalue(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act(**values: Any) -> Done:
        return _loaded(request, services.revalue(actor=request.user, portfolio=found, **values))

    return form_page(
        request,
        ValuationForm,
        act,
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
