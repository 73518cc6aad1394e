from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cases.models import ZERO
from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from oversight.pages import proposed
from oversight.selectors import pending_for
from proceedings.clients import confirming
from proceedings.linked import end_of_day, forms, linking, screening, selectors, terminating
from proceedings.linked.models import Screening

READERS = MEMBERS | OVERSEERS


@page(READERS)
def links(request: Visit) -> HttpResponse:
    pending = pending_for(request.user).filter(subject=reverse("links"))
    context = {"links": selectors.links_for(request.user), "pending": pending}
    return render(request, "linked/links.html", context)


@page(STAFF, FORM)
def add_link(request: Visit) -> HttpResponse:
    return form_page(
        request,
        forms.LinkForm,
        lambda **values: proposed(linking.propose_link(actor=request.user, **values)),
        title=_("Record a linked CCP"),
        intro=_("It is an institution on the roster, with operators but with no contribution."),
        submit=_("Propose"),
        back=reverse("links"),
    )


@page(READERS)
def link(request: Visit, link_id: int) -> HttpResponse:
    found = selectors.link_for(request.user, link_id)
    context = {
        "link": found,
        "default": selectors.default_of(found),
        "certificates": selectors.certificates_for(request.user).filter(link=found),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
    }
    return render(request, "linked/link.html", context)


@page(STAFF, FORM)
def default(request: Visit, link_id: int) -> HttpResponse:
    found = selectors.link_for(request.user, link_id)

    def act(**values: Any) -> Done:
        return proposed(linking.propose_default(actor=request.user, link=found, **values))

    return form_page(
        request,
        forms.DefaultForm,
        act,
        title=_("Determine a permanent default of %(ccp)s") % {"ccp": found.ccp},
        intro=_(
            "On approval a case opens and the market is told. Its losses fall first on the "
            "inter-CCP margin (Art. 42-44)."
        ),
        submit=_("Propose"),
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def termination(request: Visit, link_id: int) -> HttpResponse:
    found = selectors.link_for(request.user, link_id)

    def act(**values: Any) -> Done:
        return proposed(terminating.propose_termination(actor=request.user, link=found, **values))

    return form_page(
        request,
        forms.TerminationForm,
        act,
        initial=dict(found.certificates.values().first() or {"other_amounts": ZERO}),
        title=_("Terminate the contracts with %(ccp)s") % {"ccp": found.ccp},
        intro=_("Give the values on the termination date. On approval the net sum is certified."),
        submit=_("Propose"),
        back=found.get_absolute_url(),
    )


@page(READERS)
def certificate(request: Visit, certificate_id: int) -> HttpResponse:
    found = selectors.certificate_for(request.user, certificate_id)
    context = {
        "certificate": found,
        "net_sum": terminating.in_words(found.link, found.close_out.net_sum),
        "returned": terminating.in_words(found.link, found.close_out.returned),
    }
    return render(request, "linked/certificate.html", context)


@page(STAFF, FORM)
def screen(request: Visit, round_id: int) -> HttpResponse:
    round = selectors.linked_round(request.user, round_id)

    def act(**values: Any) -> Done:
        return proposed(screening.propose_screening(actor=request.user, round=round, **values))

    return form_page(
        request,
        partial(forms.ScreeningForm, screening.bidders_in(round)),
        act,
        template="linked/bidders.html",
        initial={
            f"{each.member.code}.{name}": getattr(each, name)
            for each in screening.screenings_of(round).values()
            for name in Screening.AMOUNTS
        },
        title=_("Check the bidders"),
        intro=_(
            "A bidder whose tolerance and special margin fall short is told so. Its bids are "
            "invalid unless a new check passes before the unsealing (Art. 45)."
        ),
        round=round,
        back=round.get_absolute_url(),
    )


@page(STAFF, FORM)
def check(request: Visit, lot_id: int) -> HttpResponse:
    lot = selectors.linked_lot(request.user, lot_id)

    def act(**values: Any) -> Done:
        return proposed(end_of_day.propose_check(actor=request.user, lot=lot, **values))

    if lot.outcome and request.method != "POST":
        return redirect(lot)
    confirming.agreed_result(lot)
    return form_page(
        request,
        partial(forms.CheckForm, end_of_day.valid_bidders(lot)),
        act,
        template="linked/bidders.html",
        title=_("Make the end-of-day check"),
        intro=_(
            "The preliminary winner is not named to you, so give the calls for each valid bidder. "
            "Approval applies the winner's, and sells or fails the lot (Art. 45)."
        ),
        pending=pending_for(request.user).filter(subject=end_of_day.page_of(lot)),
        round=lot.round,
        lot=lot,
        back=lot.get_absolute_url(),
    )
