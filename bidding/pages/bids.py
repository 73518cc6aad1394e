"""A member's side: study a lot, bid, confirm, withdraw, keep the receipt."""

from typing import Any
from uuid import UUID, uuid4

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bidding import bids, proofs, selectors, visibility
from bidding.forms import ConfirmationForm, KeyForm, PriceForm
from bidding.models import Bid, Lot
from bidding.prices import Reading, who_pays
from cases.confidentiality import require_undertaking
from groundwork.pages import FORM, Done, Visit, download, form_page, page, show_refusal
from groundwork.refusals import Invalid
from groundwork.roles import BIDDERS, MEMBERS
from portfolios.disclosure import disclosure_context


def lot_context(lot: Lot) -> dict[str, Any]:
    return {"lot": lot, "round": lot.round}


def member_lot(request: Visit, lot: Lot, form: PriceForm | None = None) -> HttpResponse:
    history = visibility.own_bids(request.user, lot)
    standing = next((entry.receipt for entry in history if entry.stands), None)
    context = {
        **lot_context(lot),
        **disclosure_context(request, lot.valuation),
        "form": form or PriceForm(),
        "history": history,
        "standing": standing,
        "in_words": who_pays(standing.price) if standing and standing.price is not None else "",
        "stake": selectors.stake_in(request.user, lot),
        "summary": visibility.lot_summary(request.user, lot),
    }
    status = 400 if form and form.errors else 200
    return render(request, "bidding/member_lot.html", context, status=status)


@page(BIDDERS, FORM)
def review(request: Visit, lot_id: int) -> HttpResponse:
    """The price goes back and forth in the form. No draft is stored, and none is in a URL."""
    lot = selectors.lot_to_bid_on(request.user, lot_id)
    if request.method != "POST":
        return redirect(lot)
    bids.check_may_bid(request.user, lot.round)
    form = PriceForm(request.POST)
    if not form.is_valid() or "change" in request.POST:
        return member_lot(request, lot, form)
    price = form.cleaned_data["price"]
    confirmation = ConfirmationForm(initial={"price": price, "key": uuid4().hex})
    return _confirmation(request, lot, confirmation, Reading(price, lot.valuation))


@page(BIDDERS, FORM)
def confirm(request: Visit, lot_id: int) -> HttpResponse:
    lot = selectors.lot_to_bid_on(request.user, lot_id)
    if request.method != "POST":
        return redirect(lot)
    form = ConfirmationForm(request.POST)
    if not form.is_valid():
        raise Invalid("bad_form", _("The confirmation arrived damaged. Enter your price again."))
    values = form.cleaned_data
    try:
        taken = bids.place_bid(actor=request.user, lot=lot, channel=Bid.Channel.BROWSER, **values)
    except Invalid as refusal:
        # Some refusals come before the check of the terms, and this page shows the valuation.
        require_undertaking(request.user, lot.round.case_id)
        show_refusal(form, refusal)
        return _confirmation(request, lot, form, Reading(values["price"], lot.valuation))
    return _to_receipt(taken).respond(request)


def _confirmation(
    request: Visit, lot: Lot, form: ConfirmationForm, reading: Reading
) -> HttpResponse:
    context = {**lot_context(lot), "form": form, "reading": reading}
    return render(request, "bidding/confirm.html", context, status=400 if form.errors else 200)


def _to_receipt(taken: bids.Taken) -> Done:
    message = _("We had this already, and did not take it twice.") if taken.repeated else ""
    return Done(taken.receipt.bid.get_absolute_url(), message)


@page(BIDDERS, FORM)
def withdraw(request: Visit, lot_id: int) -> HttpResponse:
    lot = selectors.lot_to_bid_on(request.user, lot_id)

    def act(key: str) -> Done:
        channel = Bid.Channel.BROWSER
        return _to_receipt(bids.withdraw_bid(actor=request.user, lot=lot, key=key, channel=channel))

    return form_page(
        request,
        KeyForm,
        act,
        initial={"key": uuid4().hex},
        title=_("Withdraw your bid"),
        intro=_(
            "No earlier bid comes back into force. Unless you bid again before the deadline, "
            "your institution counts as a non-bidder, and non-bidders are charged first."
        ),
        submit=_("Withdraw the bid"),
        back=lot.get_absolute_url(),
        **lot_context(lot),
    )


@page(MEMBERS)
def receipt(request: Visit, reference: UUID) -> HttpResponse:
    entry = visibility.own_bid(request.user, reference)
    price = entry.receipt.price
    context = {
        **lot_context(entry.receipt.bid.lot),
        "entry": entry,
        "bid": entry.receipt.bid,
        "in_words": "" if price is None else who_pays(price),
    }
    return render(request, "bidding/receipt.html", context)


@page(MEMBERS)
def receipt_file(request: Visit, reference: UUID) -> HttpResponse:
    document = visibility.own_bid(request.user, reference).receipt.document
    return download(proofs.as_file(document), f"receipt-{reference}.json")
