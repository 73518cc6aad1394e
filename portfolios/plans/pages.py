from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import REVIEWERS, STAFF
from portfolios.models import Plan
from portfolios.pages import after_loading
from portfolios.plans import dividing, hedging, services, splitting
from portfolios.plans.forms import (
    ApprovalForm,
    HedgeForm,
    HedgePlanForm,
    RejectionForm,
    SplitForm,
)
from portfolios.selectors import hedge_for, plan_for, portfolio_for


def _proposed(plan: Plan) -> Done:
    return Done(plan.get_absolute_url(), _("Proposed. Nothing changes until staff approve it."))


def _about(plan: Plan) -> dict[str, Any]:
    return {
        "plan": plan,
        "step": services.in_words(plan),
        "portfolio": plan.portfolio,
        "case": plan.portfolio.case,
        "back": plan.get_absolute_url(),
    }


@page(services.PLANNERS, FORM)
def propose_split(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act(**values: Any) -> Done:
        return _proposed(services.propose_split(actor=request.user, portfolio=found, **values))

    return form_page(
        request,
        partial(SplitForm, found),
        act,
        title=_("Propose to split %(portfolio)s") % {"portfolio": found},
        intro=_("You see the parts on the next page, and can still withdraw the plan there."),
        submit=_("Propose"),
        case=found.case,
        back=found.get_absolute_url(),
    )


@page(services.PLANNERS, FORM)
def propose_hedge(request: Visit, portfolio_id: int) -> HttpResponse:
    found = portfolio_for(request.user, portfolio_id)

    def act(reason: str) -> Done:
        return _proposed(services.propose_hedge(actor=request.user, portfolio=found, reason=reason))

    return form_page(
        request,
        HedgePlanForm,
        act,
        title=_("Propose to hedge %(portfolio)s") % {"portfolio": found},
        intro=_("Once staff approve, a member trades for the CCP and staff record the trades."),
        submit=_("Propose"),
        case=found.case,
        back=found.get_absolute_url(),
    )


@page(REVIEWERS)
def plan(request: Visit, plan_id: int) -> HttpResponse:
    found = plan_for(request.user, plan_id)
    context = {
        "how": dividing.in_words(found),
        "parts": dividing.shown_parts(found),
        "hedges": found.hedges.select_related("agent", "valuation"),
    }
    return render(request, "portfolios/plan.html", _about(found) | context)


@page(STAFF, FORM)
def approve(request: Visit, plan_id: int) -> HttpResponse:
    found = plan_for(request.user, plan_id)

    def act(parts: list[splitting.Figures]) -> Done:
        services.approve_plan(actor=request.user, plan=found, parts=parts)
        split = found.kind == Plan.Kind.SPLIT
        return Done((found.portfolio if split else found).get_absolute_url(), _("Approved."))

    return form_page(
        request,
        partial(ApprovalForm, found),
        act,
        template="portfolios/plan_approval.html",
        whole=splitting.totals_of(found.portfolio),
        **_about(found),
    )


@page(services.PLANNERS, FORM)
def reject(request: Visit, plan_id: int) -> HttpResponse:
    found = plan_for(request.user, plan_id)

    def act(reason: str) -> Done:
        services.reject_plan(actor=request.user, plan=found, reason=reason)
        return Done(found.get_absolute_url())

    own = found.proposer_id == request.user.pk
    title = _("Withdraw the proposal") if own else _("Reject the proposal")
    about = _about(found)
    return form_page(
        request, RejectionForm, act, title=title, submit=title, intro=about["step"], **about
    )


@page(STAFF, FORM)
def record_hedge(request: Visit, plan_id: int) -> HttpResponse:
    found = plan_for(request.user, plan_id)

    def act(**values: Any) -> Done:
        loaded = hedging.record_hedge(actor=request.user, plan=found, **values)
        return after_loading(request, loaded)

    return form_page(
        request,
        partial(HedgeForm, found),
        act,
        template="portfolios/hedge.html",
        title=_("Record hedge trades of %(portfolio)s") % {"portfolio": found.portfolio},
        **_about(found),
    )


@page(STAFF, FORM)
def remove_hedge(request: Visit, hedge_id: int) -> HttpResponse:
    found = hedge_for(request.user, hedge_id)

    def act() -> Done:
        hedging.remove_hedge(actor=request.user, hedge=found)
        return Done(found.plan.get_absolute_url(), _("The hedge is taken out."))

    return form_page(
        request,
        forms.Form,
        act,
        title=_("Take out hedge %(hedge)s") % {"hedge": found},
        intro=_("For a hedge recorded in error. Its trades, cost and valuation go with it."),
        submit=_("Remove"),
        **_about(found.plan),
    )
