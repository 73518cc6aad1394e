"""A round for an applicant follows its application and its service's rules, or has a reason."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from bidding.announcing import APPLIED_WINDOW
from bidding.models import Lot, Round
from bidding.signals import about_to_announce
from cases.models import Account, Case
from groundwork import figures
from groundwork.calendar import business_days_after
from groundwork.refusals import Invalid, OutOfOrder
from members.models import Product
from oversight import approvals
from proceedings.clients import applying, timing
from proceedings.clients.models import AUCTIONS
from proceedings.clients.selectors import application_behind


@APPLIED_WINDOW.add
def applied_window(case: Case) -> Iterator[tuple[datetime, datetime]]:
    latest = case.applications.filter(measure__in=AUCTIONS).last()
    if latest and latest.opens_at and latest.closes_at:
        yield latest.opens_at, latest.closes_at


@receiver(about_to_announce)
def _follow_the_application(round: Round, reason: str, **_kwargs: Any) -> None:
    if not round.case.is_assisted:
        return
    applying.require_sound_applicant(round.case)
    if found := dict.fromkeys(text for lot in round.lots.all() for text in _departures(lot)):
        approvals.require_reason(reason, " ".join([*found, _("To go on, give a reason.")]))


def _departures(lot: Lot) -> Iterator[str]:
    round, portfolio = lot.round, lot.portfolio
    case = round.case
    words = {"portfolio": portfolio, "article": _(timing.article_of(case))}
    if not (applied := application_behind(lot)):
        text = _("No approved application asks for an auction of %(portfolio)s (%(article)s).")
        raise OutOfOrder("not_applied_for", text % words, field="portfolios")
    if case.kind == Case.Kind.CLIENT and portfolio.account != Account.CLIENT:
        text = _("%(portfolio)s is on the house account, so it is not a client's.")
        raise Invalid("house_account", text % words, field="portfolios")
    if (round.opens_at, round.closes_at) != (applied.opens_at, applied.closes_at):
        yield _("This is not the window that form %(paper)s asks for.") % {"paper": applied.paper}
    if applied.reserve is not None and lot.reserve != applied.reserve:
        text = _("The terms of %(portfolio)s lack the applicant's reserve price, %(price)s.")
        yield text % {**words, "price": figures.price(applied.reserve)}
    if not portfolio.is_collateral:
        faults = timing.window_faults(case, applied.received_at, round.opens_at, round.closes_at)
        yield from (text for _field, text in faults)
    if portfolio.product == Product.FX:
        earliest = business_days_after(round.closes_at, 2).date()
        flows = lot.valuation.summary["cash_flows"]
        if any(date.fromisoformat(flow["date"]) < earliest for flow in flows):
            text = _(
                "%(portfolio)s has a payment before %(day)s, which is two business days after "
                "the close (%(article)s)."
            )
            yield text % {**words, "day": earliest}
