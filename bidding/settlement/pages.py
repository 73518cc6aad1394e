from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bidding.holdings import remaining
from bidding.settlement import closing, collateral, corrections, selectors, settling, terminating
from bidding.settlement import forms as own
from bidding.settlement.transfers import trading_centre_file, transfers_file
from bidding.units import price_unit
from cases.selectors import case_for
from groundwork import clock
from groundwork.calendar import business_days_after
from groundwork.forms import ReasonForm
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import EVERYONE, MEMBERS, OVERSEERS, STAFF
from oversight.models import Proposal
from oversight.pages import proposed
from oversight.selectors import pending_for
from portfolios.disclosure import shown_tables
from portfolios.models import Quote
from portfolios.selectors import portfolio_for

FormClass = Callable[..., forms.BaseForm]


@page(OVERSEERS | MEMBERS)
def notices(request: Visit) -> HttpResponse:
    shown = paginate(request, selectors.notices_for(request.user))
    return render(request, "settlement/notices.html", {"page": shown})


@page(OVERSEERS | MEMBERS)
def notice(request: Visit, notice_id: int) -> HttpResponse:
    user = request.user
    found = selectors.read_notice(user, notice_id)
    context: dict[str, Any] = {"notice": found, "lot": found.lot, "round": found.lot.round}
    if user.oversees:
        context["pending"] = pending_for(user).filter(subject=found.get_absolute_url())
        context["needs_case"] = selectors.awaiting_a_case().filter(pk=found.pk).exists()
    return render(request, "settlement/notice.html", context)


def _notice_form(
    request: Visit, notice_id: int, form: FormClass, service: Callable[..., Any], **words: Any
) -> HttpResponse:
    found = selectors.read_notice(request.user, notice_id)

    def act(**values: Any) -> Done:
        result = service(actor=request.user, notice=found, **values)
        if isinstance(result, Proposal):
            return proposed(result)
        return Done(found.get_absolute_url(), _("Recorded, and the winner is told."))

    return form_page(
        request,
        form,
        act,
        template="settlement/notice_form.html",
        notice=found,
        lot=found.lot,
        round=found.lot.round,
        back=found.get_absolute_url(),
        **words,
    )


@page(STAFF, FORM)
def payment(request: Visit, notice_id: int) -> HttpResponse:
    title = _("Record the payment")
    return _notice_form(
        request, notice_id, own.PaymentForm, settling.record_payment, title=title, submit=title
    )


@page(STAFF, FORM)
def transfer(request: Visit, notice_id: int) -> HttpResponse:
    title = _("Record the transfer")
    return _notice_form(
        request, notice_id, own.TransferForm, settling.record_transfer, title=title, submit=title
    )


@page(STAFF, FORM)
def strike_out(request: Visit, notice_id: int) -> HttpResponse:
    return _notice_form(
        request,
        notice_id,
        ReasonForm,
        settling.propose_striking_out,
        title=_("Strike out the last record"),
        intro=_("For a payment or transfer that was recorded in error. The audit trail keeps it."),
        submit=_("Propose"),
    )


@page(STAFF, FORM)
def deadline(request: Visit, notice_id: int) -> HttpResponse:
    return _notice_form(
        request,
        notice_id,
        own.DeadlineForm,
        settling.propose_deadline,
        title=_("Move the deadline"),
        intro=_("The winner is told once a colleague approves."),
        submit=_("Propose"),
    )


@page(STAFF, FORM)
def default(request: Visit, notice_id: int) -> HttpResponse:
    return _notice_form(
        request,
        notice_id,
        ReasonForm,
        settling.propose_default,
        title=_("Flag the winner as in default"),
        intro=_(
            "Check first that nothing has arrived. The winner loses the award for good, "
            "and its volume can be offered again."
        ),
        submit=_("Propose"),
    )


@page(OVERSEERS)
def transfers(request: Visit, case_id: int, extension: str) -> HttpResponse:
    return transfers_file(request.user, case_for(request.user, case_id), extension)


@page(OVERSEERS)
def trades(request: Visit, notice_id: int, extension: str) -> HttpResponse:
    return trading_centre_file(selectors.notice_for(request.user, notice_id), extension)


def _portfolio_form(
    request: Visit,
    portfolio_id: int,
    form_class: FormClass,
    service: Callable[..., Proposal],
    **words: Any,
) -> HttpResponse:
    portfolio = portfolio_for(request.user, portfolio_id)

    def form(**given: Any) -> forms.BaseForm:
        made = form_class(**given)
        if price := made.fields.get("price"):
            price.unit = price_unit(portfolio.quote)  # type: ignore[attr-defined]
            if portfolio.quote != Quote.AMOUNT:
                price.help_text = _("As a bid would be quoted. Its sign does not say who pays.")
        if not portfolio.volume:
            made.fields.pop("volume", None)
        return made

    def act(**values: Any) -> Done:
        return proposed(service(actor=request.user, portfolio=portfolio, **values))

    return form_page(
        request,
        form,
        act,
        template="settlement/portfolio_form.html",
        initial={
            "date": closing.today(),
            "settlement_date": business_days_after(clock.now(), 1).date(),
        },
        portfolio=portfolio,
        left=remaining(portfolio),
        case=portfolio.case,
        submit=_("Propose"),
        back=portfolio.get_absolute_url(),
        **words,
    )


@page(STAFF, FORM)
def termination_notice(request: Visit, portfolio_id: int) -> HttpResponse:
    return _portfolio_form(
        request,
        portfolio_id,
        own.TerminationNoticeForm,
        terminating.propose_notice,
        title=_("Give notice of the date"),
        intro=_("The members are told the day. Come back at its end to enter the price."),
    )


@page(STAFF, FORM)
def termination(request: Visit, portfolio_id: int) -> HttpResponse:
    return _portfolio_form(
        request,
        portfolio_id,
        own.TerminationForm,
        terminating.propose_termination,
        title=_("Close out what is unsold"),
        intro=_(
            "Contracts are terminated, and bonds are settled in cash. The members are told, "
            "the price and the contracts become public, and the loss is allocated."
        ),
    )


@page(STAFF, FORM)
def collateral_sale(request: Visit, portfolio_id: int) -> HttpResponse:
    return _portfolio_form(
        request,
        portfolio_id,
        own.CollateralSaleForm,
        collateral.propose_sale,
        title=_("Record a sale or redemption"),
        intro=_("Record it once the money has arrived. It adds to the defaulter's margin."),
    )


@page(STAFF, FORM)
def collateral_return(request: Visit, portfolio_id: int) -> HttpResponse:
    return _portfolio_form(
        request,
        portfolio_id,
        ReasonForm,
        collateral.propose_return,
        title=_("Return the collateral"),
        intro=_("Allowed once the defaulter's own money covers the losses (Annex 4, I(v))."),
    )


@require_safe
def publications(request: HttpRequest) -> HttpResponse:
    shown = paginate(request, selectors.publications())
    return render(request, "settlement/publications.html", {"page": shown})


@require_safe
def publication(request: HttpRequest, publication_id: int) -> HttpResponse:
    disposal = get_object_or_404(selectors.publications(), pk=publication_id)
    portfolio = disposal.close_out.portfolio
    shown = paginate(request, portfolio.positions.values_list("terms", flat=True))
    context = {
        "disposal": disposal,
        "portfolio": portfolio,
        "page": shown,
        "tables": shown_tables(portfolio.product, list(shown), shown.start_index()),
    }
    return render(request, "settlement/publication.html", context)


@page(EVERYONE)
def calendar(request: Visit) -> HttpResponse:
    form = own.YearForm(request.GET)
    year = (form.is_valid() and form.cleaned_data["year"]) or closing.today().year
    context = {"form": form, "year": year, "days": corrections.unusual_days(year)}
    return render(request, "settlement/calendar.html", context, status=400 if form.errors else 200)


@page(STAFF, FORM)
def correct_calendar(request: Visit) -> HttpResponse:
    def act(**values: Any) -> Done:
        corrections.correct_day(actor=request.user, **values)
        return Done(f"{reverse('calendar')}?year={values['date'].year}", _("Saved."))

    return form_page(
        request,
        own.CalendarDayForm,
        act,
        title=_("Correct a day"),
        intro=_("It counts for deadlines that are set from now on. Those already set do not move."),
        back=reverse("calendar"),
    )
