"""The pages of staff, of the defaulter and of a new clearing member."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from cases.models import Case
from cases.selectors import case_for
from groundwork.calendar import business_days_after
from groundwork.forms import ReasonForm
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from members.models import Member, Product
from members.paperwork import blanks
from members.paperwork.selectors import papers_for
from oversight.approvals import CHIEF_OPERATORS
from oversight.models import Proposal
from oversight.pages import proposed
from oversight.selectors import pending_for
from portfolios.selectors import portfolio_for
from proceedings.porting import (
    client_list,
    consent,
    funds,
    holdings,
    ledger,
    letters,
    opening,
    outcomes,
    selectors,
)
from proceedings.porting import forms as own
from proceedings.porting.models import FundNotification
from proceedings.porting.standing import ANNEX_6, Book


def _step(
    request: Visit, form: Any, service: Callable[..., Any], about: Any, back: str = "", **words: Any
) -> HttpResponse:
    """A form that calls `service`, and leads back to what it is about."""
    back = back or about.get_absolute_url()

    def act(**values: Any) -> Done:
        result = service(actor=request.user, **values)
        return proposed(result) if isinstance(result, Proposal) else Done(back, _("Recorded."))

    case = about if isinstance(about, Case) else getattr(about, "case", None)
    return form_page(request, form, act, back=back, case=case, **words)


@page(STAFF, FORM)
def general(request: Visit, member_id: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=member_id)
    return _step(
        request,
        own.GeneralForm,
        partial(opening.mark_general, member=member),
        member,
        title=_("General clearing member"),
        intro=_(
            "If %(member)s defaults in such a service, porting begins by itself. "
            "If another member does, that one's clients can name it (Art. 10)."
        )
        % {"member": member},
        initial={"services": list(member.general_in.values_list("service", flat=True))},
    )


@page(STAFF, FORM)
def begin(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    return _step(
        request,
        forms.Form,
        partial(opening.begin, case=case),
        case,
        title=_("Begin porting"),
        intro=_(
            "The defaulter gets two hours to list its clients (Art. 11). No client portfolio can "
            "be offered until it is known that its client will not be ported."
        ),
        submit=_("Begin porting"),
    )


@page(OVERSEERS | MEMBERS)
def overview(request: Visit, case_id: int) -> HttpResponse:
    user = request.user
    porting = selectors.porting_for(user, case_id)
    book = Book(porting)
    pending = list(pending_for(user).filter(subject=porting.get_absolute_url()))
    context = {
        "case": porting.case,
        "porting": porting,
        "book": book,
        "page": paginate(request, book.standings),
        "papers": papers_for(user).filter(case_id=case_id, kind_code=ANNEX_6),
        "pending": pending,
        "may_list": not ledger.obstacle_to_own_list(porting),
        "may_fail": any(each.ground for each in book.waiting),
    }
    if any(each.code == ledger.LIST_OWN.code for each in pending):
        context["table"] = blanks.table(client_list.ClientFields, porting.proposed_list)
    return render(request, "porting/overview.html", context)


@page(OVERSEERS | MEMBERS)
def template(request: Visit, extension: str) -> HttpResponse:
    return client_list.template_file(extension)


@page(STAFF, FORM)
def own_list(request: Visit, case_id: int) -> HttpResponse:
    porting = selectors.porting_for(request.user, case_id)
    return _step(
        request,
        own.ListForm,
        partial(ledger.propose_own_list, porting=porting),
        porting,
        template="porting/list.html",
        title=_("Load the CCP's own list"),
        intro=_(
            "The defaulter has not listed its clients in time, so all count as non-defaulting "
            "(Art. 11). Where you do not know a client's balance, write 0."
        ),
        submit=_("Propose"),
    )


@page(STAFF, FORM)
def end(request: Visit, case_id: int) -> HttpResponse:
    porting = selectors.porting_for(request.user, case_id)
    service = partial(opening.propose_end, porting=porting)
    title = _("The defaulter has no clients")
    return _step(request, ReasonForm, service, porting, title=title, submit=_("Propose"))


@page(STAFF, FORM)
def failure(request: Visit, case_id: int) -> HttpResponse:
    porting = selectors.porting_for(request.user, case_id)
    late = {
        each.client.code: outcomes.BECAUSE(client=each.client, ground=ground)
        for each in Book(porting).waiting
        if (ground := each.ground)
    }
    options = {"field": forms.MultipleChoiceField, "widget": forms.CheckboxSelectMultiple}
    return _step(
        request,
        own.choice_form("clients", _("Clients that missed a deadline"), late.items(), **options),
        partial(outcomes.propose_failure, porting=porting),
        porting,
        title=_("Send clients to auction"),
        intro=_("They can then no longer be ported. To give more time, move the deadline instead."),
        submit=_("Propose"),
        initial={"clients": list(late)},
    )


@page(STAFF, FORM)
def name_client(request: Visit, portfolio_id: int) -> HttpResponse:
    portfolio = portfolio_for(request.user, portfolio_id)
    clients = selectors.porting_for(request.user, portfolio.case_id).clients
    choices = [("", ""), *((each.code, each) for each in clients.filter(transferred=None))]
    return _step(
        request,
        own.choice_form("client", pgettext("institution", "Client"), choices),
        partial(holdings.name_client, portfolio=portfolio),
        portfolio,
        title=_("Name the client of %(portfolio)s") % {"portfolio": portfolio},
        intro=_("A portfolio holds one client's positions. Bidders are not told whose."),
        initial={"client": portfolio.client},
    )


@page(OVERSEERS | MEMBERS)
def client(request: Visit, client_id: int) -> HttpResponse:
    found = selectors.client_for(request.user, client_id)
    context = {
        "case": found.case,
        "client": found,
        "standing": Book(found.porting).of(found),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
        "returned": selectors.returned_to(found) if request.user.oversees else None,
    }
    return render(request, "porting/client.html", context)


@page(OVERSEERS | MEMBERS)
def transfers(request: Visit, client_id: int, portfolio_id: int, extension: str) -> HttpResponse:
    found = selectors.client_for(request.user, client_id)
    return selectors.transfers_of(found, portfolio_id, extension)


def _client_step(
    request: Visit, client_id: int, form: Any, service: Callable[..., Any], title: str, **words: Any
) -> HttpResponse:
    found = selectors.client_for(request.user, client_id)
    service = partial(service, client=found)
    return _step(request, form, service, found, title=f"{title} · {found}", **words)


@page(STAFF, FORM)
def renew_link(request: Visit, client_id: int) -> HttpResponse:
    return _client_step(
        request,
        client_id,
        own.EmailForm,
        letters.renew_link,
        _("Send a new link"),
        intro=_("The client gets its reminder again, and its earlier link stops working."),
        initial={"email": selectors.client_for(request.user, client_id).email},
        submit=_("Send"),
    )


@page(STAFF, FORM)
def notify_funds(request: Visit, client_id: int) -> HttpResponse:
    found = selectors.client_for(request.user, client_id)
    standing = Book(found.porting).of(found)
    last = FundNotification.objects.filter(client__porting=found.porting).first()
    due = standing.make_up_by if standing.shortfall else business_days_after(standing.book.now, 1)
    return _client_step(
        request,
        client_id,
        partial(own.FundsForm, fx=found.case.service.product == Product.FX),
        funds.notify_funds,
        _("Send a fund notification"),
        intro=_("Until it is ported, the client pays the CCP directly (Art. 13; Annex 7)."),
        initial={"margin": standing.shortfall, "due_at": due, "accounts": last and last.accounts},
        submit=_("Send"),
    )


@page(STAFF, FORM)
def payment(request: Visit, notification_id: int) -> HttpResponse:
    found = selectors.notification_for(request.user, notification_id)
    service = partial(funds.record_payment, notification=found)
    words = {"title": _("Record the payment"), "intro": str(funds.words(funds.PAID, found))}
    return _step(request, own.PaymentForm, service, found.client, **words)


@page(STAFF, FORM)
def cancel(request: Visit, notification_id: int) -> HttpResponse:
    found = selectors.notification_for(request.user, notification_id)
    service = partial(funds.cancel, notification=found)
    words = {"title": _("Cancel the notification"), "intro": str(funds.words(funds.PAY, found))}
    return _step(request, ReasonForm, service, found.client, **words)


@page(STAFF, FORM)
def port(request: Visit, client_id: int) -> HttpResponse:
    fx = selectors.client_for(request.user, client_id).case.service.product == Product.FX
    return _client_step(
        request,
        client_id,
        own.FxPortForm if fx else forms.Form,
        outcomes.propose_port,
        _("Port the client"),
        intro=_(
            "All its portfolios and its margin leave the case (Art. 15 and 17). "
            "Check first that all its positions are loaded."
        ),
        submit=_("Propose"),
    )


@page(STAFF, FORM)
def release(request: Visit, client_id: int) -> HttpResponse:
    return _client_step(
        request,
        client_id,
        ReasonForm,
        outcomes.propose_release,
        _("Record that it closed its positions"),
        intro=_("Its portfolios leave the case, and its margin goes back to it (Art. 14)."),
        submit=_("Propose"),
    )


@page(CHIEF_OPERATORS, FORM)
def give_consent(request: Visit, client_id: int) -> HttpResponse:
    return _client_step(
        request,
        client_id,
        own.ConsentForm,
        consent.propose_consent,
        _("Consent to take it over"),
        intro=_(
            "Another chief operator has to approve. Also file the agreement and the client's "
            "information forms with the CCP before the deadline (Art. 14)."
        ),
        submit=_("Propose"),
    )


@page(CHIEF_OPERATORS, FORM)
def decline(request: Visit, client_id: int) -> HttpResponse:
    title = _("Decline")
    return _client_step(
        request, client_id, ReasonForm, consent.decline, title, submit=title, back=reverse("home")
    )
