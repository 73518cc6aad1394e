from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from groundwork.forms import ReasonForm
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from oversight.approvals import APPROVERS, CHIEF_OPERATORS
from oversight.pages import proposed
from oversight.selectors import pending_for
from proceedings.forced import downloads
from proceedings.forced.forms import PaymentForm
from proceedings.futures import books, calls, clearing, files, forms, selectors, transferring


@page(OVERSEERS | MEMBERS)
def overview(request: Visit) -> HttpResponse:
    user = request.user
    context = {
        "page": paginate(
            request, selectors.statements_for(user) if user.member_id else selectors.days()
        ),
        "transfers": selectors.transfers_for(user),
        "has_service": selectors.services().exists(),
    }
    return render(request, "futures/overview.html", context)


@page(STAFF, FORM)
def upload(request: Visit) -> HttpResponse:
    def act(**values: Any) -> Done:
        day = clearing.upload_day(actor=request.user, **values)
        return Done(
            day.get_absolute_url(), _("Calculated. Members see nothing until it is published.")
        )

    return form_page(
        request,
        forms.DayForm,
        act,
        template="futures/upload.html",
        title=_("Clear a trading day"),
        intro=_("The files cover the whole market. They replace any draft of this service."),
        submit=_("Calculate"),
        back=reverse("futures"),
    )


@page(OVERSEERS)
def day(request: Visit, day_id: int) -> HttpResponse:
    found = selectors.day(day_id)
    context = {
        "day": found,
        "prices": sorted(found.prices.items()),
        "statements": selectors.statements().filter(day=found),
        "doubts": [] if found.published_at else books.doubts(found),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
    }
    return render(request, "futures/day.html", context)


@page(STAFF, FORM)
def publish(request: Visit, day_id: int) -> HttpResponse:
    found = selectors.day(day_id)
    return form_page(
        request,
        forms.PublishingForm,
        lambda reason: proposed(
            clearing.propose_publishing(actor=request.user, day=found, reason=reason)
        ),
        title=_("Publish the statements"),
        intro=_(
            "Each member gets its statement and any margin call, and the day can no longer change. "
            "A reason is needed only if the draft shows doubts."
        ),
        submit=_("Propose"),
        back=found.get_absolute_url(),
    )


@page(OVERSEERS)
def day_input(request: Visit, day_id: int) -> HttpResponse:
    found = selectors.day(day_id)
    return downloads.for_calculate(found.input, f"daily-settlement-{found.date}")


@page(OVERSEERS | MEMBERS)
def statement(request: Visit, statement_id: int) -> HttpResponse:
    found = selectors.statement_for(request.user, statement_id)
    [account] = selectors.own_input(found)["members"]
    previous = account["previous"]
    # Art. 41, each term with its sign.
    terms = [
        (_("Previous clearing deposit"), previous["clearing_deposit"], 1),
        (_("Previous trading margin"), previous["trading_margin"], 1),
        (_("Previous usable collateral"), previous["usable_collateral"], -1),
        (_("Settlement variation"), found.variation, 1),
        (_("Option premium"), account.get("option_premium", 0), 1),
        (_("Paid in"), account.get("deposits", 0), 1),
        (_("Taken out"), account.get("withdrawals", 0), -1),
        (_("Fees"), account.get("fees", 0), -1),
    ]
    context = {
        "statement": found,
        "day": found.day,
        "terms": [(label, sign * Decimal(amount)) for label, amount, sign in terms],
        "positions": [
            (key, lots, found.day.prices[key]) for key, lots in sorted(found.positions.items())
        ],
    }
    return render(request, "futures/statement.html", context)


@page(OVERSEERS | MEMBERS)
def statement_input(request: Visit, statement_id: int) -> HttpResponse:
    found = selectors.statement_for(request.user, statement_id)
    return downloads.for_calculate(selectors.own_input(found), f"statement-{found.day.date}")


@page(STAFF, FORM)
def payment(request: Visit, statement_id: int) -> HttpResponse:
    found = selectors.statement_for(request.user, statement_id)
    back, title = found.get_absolute_url(), _("Record the payment")

    def act(**values: Any) -> Done:
        calls.record_payment(actor=request.user, statement=found, **values)
        return Done(back, _("Recorded, and the member is told."))

    words = {"statement": found}
    intro = (
        _("%(statement)s. List it among the deposits in the next day's accounts file too.") % words
    )
    return form_page(request, PaymentForm, act, title=title, intro=intro, submit=title, back=back)


@page(STAFF, WRITE)
def open_case(request: Visit, statement_id: int) -> HttpResponse:
    found = selectors.statement_for(request.user, statement_id)
    case = calls.open_case(actor=request.user, statement=found)
    return Done(case.get_absolute_url(), _("The case is open, as an operational default.")).respond(
        request
    )


@page(STAFF)
def template(request: Visit, layout: str, extension: str) -> HttpResponse:
    return downloads.template(files.LAYOUTS, layout, extension)


@page(CHIEF_OPERATORS, FORM)
def apply(request: Visit) -> HttpResponse:
    return form_page(
        request,
        forms.ApplicationForm,
        lambda **values: Done(transferring.apply(actor=request.user, **values).get_absolute_url()),
        title=_("Apply to transfer your positions"),
        intro=_(
            "All your positions and their trading margin pass to the other member, if it agrees "
            "and the exchange approves (Art. 53-57). Send the documents to the exchange."
        ),
        submit=_("Send the application"),
        back=reverse("futures"),
    )


@page(OVERSEERS | MEMBERS)
def transfer(request: Visit, transfer_id: int) -> HttpResponse:
    user = request.user
    found = selectors.transfer_for(user, transfer_id)
    context = {
        "transfer": found,
        "books": selectors.books_for(user, found),
        "to_confirm": found.awaits_confirmation_by(user.member_id),
        "pending": pending_for(user).filter(subject=found.get_absolute_url()),
    }
    return render(request, "futures/transfer.html", context)


@page(CHIEF_OPERATORS, WRITE)
def agree(request: Visit, transfer_id: int) -> HttpResponse:
    found = selectors.transfer_for(request.user, transfer_id)
    return Done(transferring.agree(actor=request.user, transfer=found).get_absolute_url()).respond(
        request
    )


@page(CHIEF_OPERATORS, WRITE)
def confirm(request: Visit, transfer_id: int) -> HttpResponse:
    found = selectors.transfer_for(request.user, transfer_id)
    return Done(
        transferring.confirm(actor=request.user, transfer=found).get_absolute_url()
    ).respond(request)


@page(APPROVERS, FORM)
def stop(request: Visit, transfer_id: int) -> HttpResponse:
    found = selectors.transfer_for(request.user, transfer_id)
    back, title = found.get_absolute_url(), _("Stop the transfer")

    def act(reason: str) -> Done:
        transferring.stop(actor=request.user, transfer=found, reason=reason)
        return Done(back)

    return form_page(request, ReasonForm, act, title=title, submit=title, back=back)


@page(STAFF, FORM)
def approve(request: Visit, transfer_id: int) -> HttpResponse:
    found = selectors.transfer_for(request.user, transfer_id)
    return form_page(
        request,
        forms.ApprovalForm,
        lambda **values: proposed(
            transferring.propose_approval(actor=request.user, transfer=found, **values)
        ),
        initial={"date": found.date},
        title=_("Approve the transfer"),
        submit=_("Propose"),
        back=found.get_absolute_url(),
    )
