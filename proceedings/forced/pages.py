from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cases.models import Case, Deadline
from groundwork import clock
from groundwork.forms import ReasonForm
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from oversight.models import Proposal
from oversight.pages import proposed
from oversight.selectors import pending_for
from proceedings.forced import downloads, files, liquidating, positions, selectors, settling
from proceedings.forced import forms as own
from proceedings.forced.models import ListedPosition
from proceedings.forced.shares import shares_of

FormClass = Callable[..., forms.BaseForm]


@page(OVERSEERS)
def case_positions(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.listed_case_for(request.user, case_id)
    found = selectors.positions().filter(case=case)
    return render(request, "forced/positions.html", {"case": case, "positions": found})


def _upload(
    request: Visit, case_id: int, service: Callable[..., Any], **words: str
) -> HttpResponse:
    case = selectors.listed_case_for(request.user, case_id)
    back = reverse("forced-case", args=[case.pk])

    def act(file: bytes) -> Done:
        rows = service(actor=request.user, case=case, file=file)
        return Done(back, _("Rows stored: %(count)s.") % {"count": len(rows)})

    context: dict[str, Any] = {"case": case, "back": back, "submit": _("Upload"), **words}
    return form_page(request, own.FileForm, act, template="forced/form.html", **context)


@page(STAFF, FORM)
def load_positions(request: Visit, case_id: int) -> HttpResponse:
    intro = _(
        "One row for the net position in each contract and account. The multiplier is the money "
        "in one lot at a price of 1. The file replaces every position on which no step was taken."
    )
    title = _("Load the defaulter's positions")
    service = positions.load_positions
    return _upload(request, case_id, service, title=title, intro=intro, layout="positions")


@page(STAFF, FORM)
def load_fills(request: Visit, case_id: int) -> HttpResponse:
    intro = _("Each row is checked against its position's order. If one fails, none is stored.")
    title = _("Upload the market's fills")
    return _upload(
        request, case_id, liquidating.load_fills, title=title, intro=intro, layout="fills"
    )


@page(OVERSEERS)
def position(request: Visit, position_id: int) -> HttpResponse:
    found = selectors.position_for(request.user, position_id)
    context: dict[str, Any] = {
        "position": found,
        "case": found.case,
        "kinds": settling.KINDS[found.case.service.product],
        "until": _due(found.case, found.order),
        "now": clock.now(),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
    }
    if draft := found.proposed_settlements.filter(done_at=None).last():
        context |= {"shares": shares_of(draft), "settlement": draft}
    return render(request, "forced/position.html", context)


def _due(case: Case, owed: object) -> Deadline | None:
    return case.deadlines.filter(key=str(owed)).first()


def _step(
    request: Visit,
    found: ListedPosition,
    form: FormClass,
    act: Callable[..., Any],
    **context: Any,
) -> HttpResponse:
    def done(**values: Any) -> Done:
        if isinstance(result := act(actor=request.user, **values), Proposal):
            return proposed(result)
        return Done(found.get_absolute_url(), _("Recorded, and the defaulter is told."))

    context = {"submit": _("Propose"), "back": found.get_absolute_url(), **context}
    return form_page(
        request, form, done, template="forced/form.html", case=found.case, position=found, **context
    )


def _position_step(
    request: Visit, position_id: int, form: FormClass, service: Callable[..., Any], **context: Any
) -> HttpResponse:
    found = selectors.position_for(request.user, position_id)
    initial = {"lots": found.unfilled_lots or found.open_lots, "date": timezone.localdate()}
    act = partial(service, position=found)
    return _step(request, found, form, act, initial=initial, **context)


@page(STAFF, FORM)
def order(request: Visit, position_id: int) -> HttpResponse:
    return _position_step(
        request,
        position_id,
        own.OrderForm,
        liquidating.propose_order,
        title=_("Order a forced liquidation"),
        intro=_(
            "Once a colleague approves, pass the order to the market (Art. 72, 82). "
            "It replaces any earlier order, so record that one's fills first."
        ),
    )


@page(STAFF, FORM)
def fill(request: Visit, position_id: int) -> HttpResponse:
    title = _("Record a fill")
    return _position_step(
        request, position_id, own.FillForm, liquidating.record_fill, title=title, submit=title
    )


@page(STAFF, FORM)
def forced_settlement(request: Visit, position_id: int) -> HttpResponse:
    return _position_step(
        request,
        position_id,
        own.ForcedSettlementForm,
        settling.propose_forced_settlement,
        title=_("Forced settlement"),
        intro=_(
            "What the order left unfilled ends against opposite net positions: members in profit, "
            "clients in profit, members at a loss, then clients at a loss (Art. 74, 84)."
        ),
        layout="trades",
    )


@page(STAFF, FORM)
def cash_compensation(request: Visit, position_id: int) -> HttpResponse:
    return _position_step(
        request,
        position_id,
        own.CashCompensationForm,
        settling.propose_cash_compensation,
        title=_("Cash differential compensation"),
        intro=_(
            "For a failed delivery (Art. 75). The rates come from the service's clearing guide."
        ),
        layout="holdings",
    )


@page(STAFF, FORM)
def delivery_distribution(request: Visit, position_id: int) -> HttpResponse:
    return _position_step(
        request,
        position_id,
        own.DeliveryDistributionForm,
        settling.propose_delivery_distribution,
        title=_("Delivery distribution"),
        intro=_(
            "The lots are settled in cash against the opposite positions closest in size, "
            "whose holders are compensated (Art. 79, 80)."
        ),
        layout="holdings",
    )


@page(STAFF, FORM)
def strike_out(request: Visit, fill_id: int) -> HttpResponse:
    found = selectors.fill_for(request.user, fill_id)
    act = partial(liquidating.propose_striking_out, fill=found)
    title = _("Strike out the fill %(reference)s") % {"reference": found}
    return _step(request, found.order.position, ReasonForm, act, title=title)


@page(OVERSEERS)
def settlement(request: Visit, settlement_id: int) -> HttpResponse:
    found = selectors.settlement_for(request.user, settlement_id)
    context: dict[str, Any] = {
        "settlement": found,
        "shares": shares_of(found),
        "position": found.position,
        "case": found.position.case,
        "due": _due(found.position.case, found),
        "now": clock.now(),
    }
    return render(request, "forced/settlement.html", context)


@page(STAFF, FORM)
def payment(request: Visit, settlement_id: int) -> HttpResponse:
    found = selectors.settlement_for(request.user, settlement_id)
    act, title = partial(settling.record_payment, settlement=found), _("Record the payment")
    return _step(request, found.position, own.PaymentForm, act, title=title, submit=title)


@page(OVERSEERS)
def input_file(request: Visit, settlement_id: int, calculation: str) -> HttpResponse:
    found = selectors.settlement_for(request.user, settlement_id)
    return downloads.settlement_input(found, calculation)


@page(STAFF)
def template(request: Visit, layout: str, extension: str) -> HttpResponse:
    return downloads.template(files.LAYOUTS, layout, extension)


@page(MEMBERS)
def own_lots(request: Visit) -> HttpResponse:
    context: dict[str, Any] = {
        "page": paginate(request, selectors.own_shares(request.user)),
        "positions": selectors.own_positions(request.user),
    }
    return render(request, "forced/own_lots.html", context)
