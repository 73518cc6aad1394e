"""A member's side: study a lot, bid, confirm, withdraw, keep the receipt."""

from typing import Any
from uuid import UUID, uuid4

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bidding import admission, batches, bids, proofs, selectors, visibility
from bidding.forms.bids import BidFileForm, ConfirmationForm, KeyForm, OfferForm
from bidding.models import Bid, Lot, Round
from bidding.prices import Commitment, Reading
from cases.confidentiality import require_undertaking
from groundwork.pages import FORM, WRITE, Done, Visit, download, form_page, page, show_refusal
from groundwork.refusals import Invalid
from groundwork.roles import BIDDERS, MEMBERS
from portfolios.disclosure import disclosure_context

BROWSER = Bid.Channel.BROWSER


def lot_context(lot: Lot) -> dict[str, Any]:
    return {"lot": lot, "round": lot.round}


def member_lot(request: Visit, lot: Lot, form: OfferForm | None = None) -> HttpResponse:
    history = visibility.own_bids(request.user, lot)
    standing = [entry for entry in reversed(history) if entry.stands]
    context = {
        **lot_context(lot),
        **disclosure_context(request, lot.valuation),
        "form": form or OfferForm(lot),
        "history": history,
        "standing": standing,
        "commitment": Commitment([Reading(lot, entry.receipt.offer) for entry in standing]),
        "stake": selectors.stake_in(request.user, lot),
        "summary": visibility.lot_summary(request.user, lot),
    }
    status = 400 if form and form.errors else 200
    return render(request, "bidding/member_lot.html", context, status=status)


def _with_standing(request: Visit, round: Round, readings: list[Reading]) -> Commitment | None:
    """The commitment in the whole round: these bids, and all that they do not replace."""
    replaced = {reading.lot for reading in readings if not reading.lot.takes_volume}
    kept = [
        Reading(lot, entry.receipt.offer)
        for lot in selectors.lots_to_bid_on(request.user, round.pk)
        if lot not in replaced
        for entry in visibility.own_bids(request.user, lot)
        if entry.stands
    ]
    return Commitment(kept + readings) if kept else None


def _confirmation(
    request: Visit, round: Round, readings: list[Reading], form: ConfirmationForm | None = None
) -> HttpResponse:
    lots = {reading.lot for reading in readings}
    context = {
        "round": round,
        "lot": next(iter(lots)) if len(lots) == 1 else None,
        "commitment": Commitment(readings),
        "with_standing": _with_standing(request, round, readings),
        "form": form
        or ConfirmationForm(initial={"bids": batches.pack(readings), "key": uuid4().hex}),
        # What was typed goes back into the lot's form, if the bidder wants to change it.
        "typed": {
            name: text
            for name, text in request.POST.items()
            if name.startswith(("price", "volume"))
        },
    }
    return render(request, "bidding/confirm.html", context, status=400 if form else 200)


@page(BIDDERS, FORM)
def review(request: Visit, lot_id: int) -> HttpResponse:
    lot = selectors.lot_to_bid_on(request.user, lot_id)
    if request.method != "POST":
        return redirect(lot)
    admission.check_may_bid(request.user, lot.round)
    form = OfferForm(lot, request.POST)
    if form.is_valid() and "change" not in request.POST:
        try:
            admission.preview_offers(request.user, form.cleaned_data["readings"])
            return _confirmation(request, lot.round, form.cleaned_data["readings"])
        except Invalid as refusal:
            show_refusal(form, refusal)
    return member_lot(request, lot, form)


@page(BIDDERS, FORM)
def upload(request: Visit, round_id: int) -> HttpResponse:
    lots = selectors.lots_to_bid_on(request.user, round_id)
    admission.check_may_bid(request.user, round := lots[0].round)
    form = BidFileForm(request.POST, request.FILES) if request.method == "POST" else BidFileForm()
    if form.is_valid():
        try:
            readings = batches.read_file(lots, form.cleaned_data["file"])
            admission.preview_offers(request.user, readings)
            return _confirmation(request, round, readings)
        except Invalid as refusal:
            show_refusal(form, refusal)
    context = {"form": form, "round": round, "back": round.get_absolute_url()}
    return render(request, "bidding/upload.html", context, status=400 if form.errors else 200)


@page(MEMBERS)
def template(request: Visit, round_id: int, extension: str) -> HttpResponse:
    return batches.template(selectors.round_for(request.user, round_id), extension)


@page(BIDDERS, FORM)
def confirm(request: Visit, round_id: int) -> HttpResponse:
    lots = selectors.lots_to_bid_on(request.user, round_id)
    round = lots[0].round
    if request.method != "POST":
        return redirect(round)
    form = ConfirmationForm(request.POST)
    if not form.is_valid():
        raise Invalid("bad_form", _("The confirmation arrived damaged. Enter your price again."))
    values = form.cleaned_data
    readings = batches.unpack(lots, values.pop("bids"))
    try:
        taken = bids.place_bids(
            actor=request.user, round_id=round.pk, readings=readings, channel=BROWSER, **values
        )
    except Invalid as refusal:
        # The page shows the valuation.
        require_undertaking(request.user, round.case_id)
        show_refusal(form, refusal)
        return _confirmation(request, round, readings, form)
    return _outcome(taken).respond(request)


def _outcome(taken: bids.Taken) -> Done:
    message = _("We had this already, and did not take it twice.") if taken.repeated else ""
    if taken.draft:
        return Done(taken.draft.get_absolute_url(), message)
    if (count := len(taken.receipts)) == 1:
        return Done(taken.receipt.bid.get_absolute_url(), message)
    lots = {receipt.bid.lot for receipt in taken.receipts}
    lot = taken.receipt.bid.lot
    received = ngettext(
        "%(count)s bid was received. Its receipt is on its lot's page.",
        "%(count)s bids were received. Their receipts are on each lot's page.",
        count,
    )
    return Done(
        (lot if len(lots) == 1 else lot.round).get_absolute_url(),
        message or received % {"count": count},
    )


def _withdrawal(request: Visit, lot: Lot, bid: UUID | None, intro: str) -> HttpResponse:
    def act(key: str) -> Done:
        return _outcome(
            bids.withdraw_bid(actor=request.user, lot=lot, key=key, channel=BROWSER, bid=bid)
        )

    return form_page(
        request,
        KeyForm,
        act,
        initial={"key": uuid4().hex},
        title=_("Withdraw your bid"),
        intro=intro,
        submit=_("Withdraw the bid"),
        back=lot.get_absolute_url(),
        **lot_context(lot),
    )


@page(BIDDERS, FORM)
def withdraw(request: Visit, lot_id: int) -> HttpResponse:
    intro = _(
        "No earlier bid comes back into force. Unless you bid again before the deadline, "
        "your institution counts as a non-bidder, and non-bidders are charged first."
    )
    return _withdrawal(request, selectors.lot_to_bid_on(request.user, lot_id), None, intro)


@page(BIDDERS, FORM)
def withdraw_one(request: Visit, reference: UUID) -> HttpResponse:
    receipt = visibility.own_bid(request.user, reference).receipt
    rest = _("This bid is withdrawn. Your other bids on the lot keep their place.")
    intro = (
        f"{receipt.reading.quoted} · {receipt.reading.who_pays} {rest}" if receipt.reading else ""
    )
    return _withdrawal(request, receipt.bid.lot, reference, intro)


@page(MEMBERS)
def draft(request: Visit, reference: UUID) -> HttpResponse:
    found = visibility.own_draft(request.user, reference)
    context = {"round": found.draft.round, "draft": found.draft, "commitment": found.commitment}
    return render(request, "bidding/draft.html", context)


@page(BIDDERS, WRITE)
def confirm_draft(request: Visit, reference: UUID) -> HttpResponse:
    found = selectors.draft_for(request.user, reference)
    return _outcome(bids.confirm_draft(actor=request.user, draft=found)).respond(request)


@page(BIDDERS, WRITE)
def discard_draft(request: Visit, reference: UUID) -> HttpResponse:
    found = selectors.draft_for(request.user, reference)
    bids.discard_draft(actor=request.user, draft=found)
    return Done(found.round.get_absolute_url(), _("The draft is discarded.")).respond(request)


@page(MEMBERS)
def receipt(request: Visit, reference: UUID) -> HttpResponse:
    entry = visibility.own_bid(request.user, reference)
    context = {**lot_context(entry.receipt.bid.lot), "entry": entry, "bid": entry.receipt.bid}
    return render(request, "bidding/receipt.html", context)


@page(MEMBERS)
def receipt_file(request: Visit, reference: UUID) -> HttpResponse:
    document = visibility.own_bid(request.user, reference).receipt.document
    return download(proofs.as_file(document), f"receipt-{reference}.json")
