"""A round: announcing it, watching it, and the steps that take two staff."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bidding import announcing, planning, proofs, running, selectors, unsealing, visibility
from bidding.forms.rounds import CancellationForm, ExtensionForm, RoundForm, TermsForm
from bidding.models import Terms
from bidding.steps import takes_part
from cases.confidentiality import has_undertaken
from cases.pages import terms_page
from cases.selectors import case_for
from groundwork.figures import exact
from groundwork.pages import FORM, WRITE, Done, Visit, download, form_page, page
from groundwork.refusals import OutOfOrder
from groundwork.roles import BIDDERS, EVERYONE, STAFF, Role
from members.models import Member
from oversight.pages import proposed
from oversight.selectors import pending_for
from portfolios.selectors import portfolio_for


@page(STAFF, FORM)
def announce(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    offerable = [portfolio for portfolio in case.portfolios.all() if portfolio.can_be_offered]
    if not offerable:
        text = _("This case has no portfolio that is waiting for a round.")
        raise OutOfOrder("portfolio_unavailable", text)

    def act(**values: Any) -> Done:
        _round, proposal = announcing.propose_round(actor=request.user, case=case, **values)
        return proposed(proposal)

    invited = announcing.invitees(case).count()
    intro = ngettext(
        "On approval, %(count)s surviving member is invited and obliged to bid.",
        "On approval, %(count)s surviving members are invited and obliged to bid.",
        invited,
    ) % {"count": invited}
    if case.is_assisted:
        intro = _(
            "On approval, the service's other members are invited, and none is obliged to bid. "
            "A window or reserve price that departs from the application needs a reason."
        )
    initial: dict[str, Any] = {"portfolios": [portfolio.pk for portfolio in offerable]}
    for opens_at, closes_at in announcing.APPLIED_WINDOW.gather(case):
        initial |= {"opens_at": opens_at, "closes_at": closes_at}
    guests = Member.objects.exclude(pk__in=announcing.barred_from(case))
    if not any(portfolio.is_collateral for portfolio in offerable):
        guests = guests.exclude(pk__in=announcing.invitees(case))
    return form_page(
        request,
        partial(RoundForm, offerable, list(guests)),
        act,
        initial=initial,
        title=_("Announce a round"),
        intro=intro,
        submit=_("Propose"),
        case=case,
        back=case.get_absolute_url(),
    )


@page(STAFF, FORM)
def plan_terms(request: Visit, portfolio_id: int) -> HttpResponse:
    portfolio = portfolio_for(request.user, portfolio_id)
    planned = planning.terms_of(portfolio)
    initial = {name: getattr(planned, name) for name in Terms.FIELDS}
    initial |= {name: exact(initial[name]) for name in planning.PRICES if initial[name] is not None}

    def act(**values: Any) -> Done:
        planning.plan_terms(actor=request.user, portfolio=portfolio, **values)
        return Done(portfolio.get_absolute_url(), _("Saved."))

    return form_page(
        request,
        partial(TermsForm, portfolio),
        act,
        initial=initial,
        title=_("Auction terms of %(portfolio)s") % {"portfolio": portfolio},
        intro=_("They apply to its next round, and are approved with that round."),
        case=portfolio.case,
        back=portfolio.get_absolute_url(),
    )


@page(EVERYONE)
def round(request: Visit, round_id: int) -> HttpResponse:
    user = request.user
    found = selectors.round_for(user, round_id)
    context = {
        "round": found,
        "lots": visibility.lot_summaries(user, found),
        "undertaken": has_undertaken(user, found.case_id),
        "progress": visibility.who_has_bid(user, found) if user.oversees else None,
        "may_act": user.role == Role.STAFF and takes_part(user, found),
        "pending": pending_for(user).filter(subject=found.get_absolute_url()),
    }
    return render(request, "bidding/round.html", context)


@page(BIDDERS, FORM)
def terms(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)
    lots = found.lots.all()
    return terms_page(
        request, found.case, then=(lots[0] if len(lots) == 1 else found).get_absolute_url()
    )


@page(STAFF, WRITE)
def remind(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)
    count = running.remind(actor=request.user, round=found)
    message = ngettext("%(count)s member is reminded.", "%(count)s members are reminded.", count)
    return Done(found.get_absolute_url(), message % {"count": count}).respond(request)


@page(STAFF, FORM)
def extend(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)

    def act(**values: Any) -> Done:
        return proposed(running.propose_extension(actor=request.user, round=found, **values))

    return form_page(
        request,
        ExtensionForm,
        act,
        initial={"closes_at": found.closes_at},
        title=_("Extend the window"),
        intro=_(
            "A colleague has to approve before the present close. A closed window stays closed."
        ),
        submit=_("Propose"),
        round=found,
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def cancel(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)

    def act(reason: str) -> Done:
        return proposed(
            running.propose_cancellation(actor=request.user, round=found, reason=reason)
        )

    return form_page(
        request,
        CancellationForm,
        act,
        title=_("Cancel the round"),
        intro=_("Its bids will never be unsealed. Its portfolios can be offered in a new round."),
        submit=_("Propose"),
        round=found,
        back=found.get_absolute_url(),
    )


@page(STAFF, WRITE)
def unseal(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)
    return proposed(unsealing.propose_unsealing(actor=request.user, round=found)).respond(request)


@page(EVERYONE)
def closing_record(request: Visit, round_id: int) -> HttpResponse:
    found = selectors.round_for(request.user, round_id)
    record = visibility.closing_record(request.user, found)
    return download(proofs.as_file(record), f"closing-record-{found}.json")
