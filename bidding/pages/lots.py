"""A lot: its ranking, the DMG's advice, and the staff's decision."""

from datetime import datetime
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from bidding import deciding, selectors, visibility
from bidding.charts import demand_curve, ranking_chart
from bidding.forms.rounds import AdviceForm, AwardsForm, FailureForm, SaleForm
from bidding.models import Lot
from bidding.offers import read_price
from bidding.pages.bids import lot_context, member_lot
from cases.confidentiality import has_undertaken
from cases.models import ZERO
from groundwork.calendar import business_days_after
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import AUDITORS, DMG, EVERYONE, STAFF
from oversight.pages import proposed
from oversight.selectors import pending_for
from portfolios.disclosure import disclosure_file
from portfolios.models import Quote


@page(EVERYONE)
def lot(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.known_lot(request.user, lot_id)
    if not has_undertaken(request.user, found.round.case_id):
        # The round's page leads to the terms.
        return redirect(found.round)
    if request.user.member_id:
        return member_lot(request, found)
    pool = selectors.pool_of(found)
    context = {
        **lot_context(found),
        "pool": pool,
        "summary": SimpleLazyObject(lambda: visibility.lot_summary(request.user, found)),
        "advice": found.advice.select_related("author"),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
    }
    if found.round.is_unsealed:
        ranking = visibility.ranking(request.user, found)
        chart = (
            demand_curve(found, ranking)
            if found.takes_volume
            else ranking_chart(found, ranking, pool or ZERO)
        )
        context |= {"ranking": ranking, "chart": chart, "page": paginate(request, chart["rows"])}
    return render(request, "bidding/lot.html", context)


@page(EVERYONE)
def file(request: Visit, lot_id: int, extension: str) -> HttpResponse:
    return disclosure_file(selectors.lot_for(request.user, lot_id).valuation, extension)


@page(AUDITORS)
def history(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.lot_for(request.user, lot_id)
    shown = paginate(request, visibility.all_bids(request.user, found))
    return render(request, "bidding/history.html", {**lot_context(found), "page": shown})


@page(DMG, FORM)
def advise(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.lot_for(request.user, lot_id)

    def act(cutoff: str = "", **values: str) -> Done:
        worst = read_price(found.portfolio.quote, cutoff, field="cutoff")
        deciding.advise(actor=request.user, lot=found, cutoff=worst, **values)
        return Done(found.get_absolute_url(), _("Your advice is recorded."))

    return form_page(
        request,
        partial(AdviceForm, found),
        act,
        title=_("Record your advice"),
        intro=_("Staff and the rest of the DMG will read it. You can add to it, but not erase it."),
        submit=_("Record the advice"),
        back=found.get_absolute_url(),
        **lot_context(found),
    )


@page(STAFF, FORM)
def sell(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.lot_for(request.user, lot_id)
    ranking = visibility.ranking(request.user, found)

    def act(**values: str) -> Done:
        return proposed(deciding.propose_sale(actor=request.user, lot=found, **values))

    return form_page(
        request,
        partial(SaleForm, found, ranking),
        act,
        initial={"pseudonym": ranking[0].pseudonym if ranking else None},
        title=_("Accept a bid"),
        intro=_(
            "At a negative price the CCP pays the bidder. Once a colleague approves, "
            "the members are told and the loss is allocated."
        )
        if found.portfolio.quote == Quote.AMOUNT
        else _("Once a colleague approves, the members are told and the loss is allocated."),
        submit=_("Propose"),
        back=found.get_absolute_url(),
        **lot_context(found),
    )


def _usual_next_round(lot: Lot) -> datetime | None:
    return None if lot.round.case.is_assisted else business_days_after(lot.round.now, 1)


@page(STAFF, FORM)
def award(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.lot_for(request.user, lot_id)
    curve = demand_curve(found, visibility.ranking(request.user, found))

    def act(cutoff: str = "", **values: Any) -> Done:
        worst = read_price(found.portfolio.quote, cutoff, field="cutoff")
        return proposed(
            deciding.propose_awards(actor=request.user, lot=found, cutoff=worst, **values)
        )

    return form_page(
        request,
        partial(AwardsForm, found),
        act,
        template="bidding/award.html",
        initial={"next_round_at": _usual_next_round(found) if curve["unsold"] else None},
        title=_("Award the bids"),
        chart=curve,
        advice=found.advice.select_related("author"),
        page=paginate(request, curve["rows"]),
        submit=_("Propose"),
        back=found.get_absolute_url(),
        **lot_context(found),
    )


@page(STAFF, FORM)
def fail(request: Visit, lot_id: int) -> HttpResponse:
    found = selectors.lot_for(request.user, lot_id)

    def act(**values: Any) -> Done:
        return proposed(deciding.propose_failure(actor=request.user, lot=found, **values))

    return form_page(
        request,
        FailureForm,
        act,
        initial={"next_round_at": _usual_next_round(found)},
        title=_("Fail the lot"),
        intro=_("No bid is accepted. Give a next round only if the applicant has asked for one.")
        if found.round.case.is_assisted
        else _("No bid is accepted. The portfolio goes to another round, or is closed out."),
        submit=_("Propose"),
        back=found.get_absolute_url(),
        **lot_context(found),
    )
