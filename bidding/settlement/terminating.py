"""After a failed round: termination (Art. 37, 52, 65), or cash settlement of bonds (Art. 64)."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding import holdings
from bidding.announcing import invitees
from bidding.deciding import QUOTED
from bidding.models import CloseOut, Lot
from bidding.offers import read_price
from bidding.settlement import closing
from cases.models import Case
from cases.services import record_figures
from groundwork import clock, figures
from groundwork.calendar import business_days_after
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import Product, User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from portfolios.models import Portfolio, Quote
from portfolios.quotes import cash

FURTHEST_AHEAD = timedelta(days=30)

GIVE_NOTICE = Phrase(
    "termination.give_notice",
    gettext_noop("Tell the members that %(what)s will be closed out on %(date)s: %(method)s."),
)
FORETOLD = Phrase(
    "termination.foretold",
    gettext_noop(
        "%(method)s of %(what)s in case %(case)s is set for %(date)s, at that day's prices."
    ),
)
TERMINATE = Phrase(
    "termination.carry_out",
    gettext_noop(
        "%(method)s of %(what)s on %(date)s at %(quoted)s, to settle on %(settlement_date)s. "
        "%(who_pays)s The price and the contracts are published."
    ),
)
TERMINATED = Phrase(
    "termination.carried_out",
    gettext_noop(
        "%(method)s of %(what)s in case %(case)s took effect on %(date)s, at %(quoted)s. "
        "It settles on %(settlement_date)s."
    ),
)
CCP_PAYS = Phrase("termination.ccp_pays", gettext_noop("The CCP pays %(amount)s."))
CCP_RECEIVES = Phrase("termination.ccp_receives", gettext_noop("The CCP receives %(amount)s."))


def method_for(portfolio: Portfolio) -> CloseOut.Kind:
    is_bond = portfolio.product == Product.BOND
    return CloseOut.Kind.CASH_SETTLEMENT if is_bond else CloseOut.Kind.TERMINATION


def failed_lot(portfolio: Portfolio) -> Lot | None:
    """The latest that left something unsold."""
    return portfolio.lots.filter(outcome__in=(Lot.Outcome.FAILED, Lot.Outcome.PARTLY_SOLD)).last()


def _require_failure(portfolio: Portfolio) -> Lot:
    if portfolio.is_collateral:
        text = _("Collateral is sold, redeemed or returned. It cannot be terminated.")
        raise OutOfOrder("wrong_product", text)
    if portfolio.case.kind == Case.Kind.CLIENT:
        text = _("A client's unsold positions stay with its clearing member (Art. 29).")
        raise OutOfOrder("client_case", text)
    if not (lot := failed_lot(portfolio)):
        text = _("An auction comes first: no round has failed to sell this portfolio.")
        raise OutOfOrder("no_failed_round", text)
    return lot


def _check_ahead(day: date, *, earliest: date, field: str) -> None:
    if not earliest <= day <= (latest := closing.today() + FURTHEST_AHEAD):
        text = _("The date must be from %(earliest)s to %(latest)s.")
        raise Invalid("invalid_date", text % {"earliest": earliest, "latest": latest}, field=field)


def _tell_members(portfolio: Portfolio, news: Sentence, link: str) -> None:
    notify(list(invitees(portfolio.case).values_list("pk", flat=True)), news, link=link)


@transaction.atomic
def propose_notice(*, actor: User, portfolio: Portfolio, date: date, reason: str) -> Proposal:
    """Tell the members of the date ahead of it. That binds the CCP to nothing."""
    portfolio = closing.take_portfolio(portfolio, actor)
    _require_failure(portfolio)
    _check_ahead(date, earliest=closing.today(), field="date")
    method = method_for(portfolio).label
    return closing.propose(
        GIVE_NOTICE, portfolio, actor=actor, reason=reason, method=method, date=date
    )


@approvals.carries_out(GIVE_NOTICE)
def _give_notice(proposal: Proposal, actor: User) -> None:
    portfolio, step = closing.take_proposed(proposal, actor), proposal.sentence
    _check_ahead(step["date"], earliest=closing.today(), field="date")
    news = Sentence(FORETOLD.code, step.data | {"case": str(portfolio.case)})
    _tell_members(portfolio, news, reverse("publications"))
    audit.record(news, actor=actor, case_id=portfolio.case_id)


@transaction.atomic
def propose_termination(
    *,
    actor: User,
    portfolio: Portfolio,
    price: str,
    reason: str,
    date: date | None = None,
    settlement_date: date | None = None,
) -> Proposal:
    """Close out all that is unsold. `price` is typed and read as a bid's would be."""
    if (figure := read_price(portfolio.quote, price)) is None:
        raise Invalid("invalid", _("Give a price."), field="price")
    portfolio = closing.take_portfolio(portfolio, actor)
    lot = _require_failure(portfolio)
    date = date or closing.today()
    closing.check_date(date, earliest=timezone.localdate(lot.round.closes_at))
    settlement_date = settlement_date or business_days_after(clock.now(), 1).date()
    _check_ahead(settlement_date, earliest=date, field="settlement_date")
    amount = cash(portfolio, figure, holdings.remaining(portfolio))
    in_money = portfolio.quote == Quote.AMOUNT
    return closing.propose(
        TERMINATE,
        portfolio,
        actor=actor,
        reason=reason,
        method=method_for(portfolio).label,
        date=date,
        settlement_date=settlement_date,
        price=str(figure),
        quoted=figure if in_money else QUOTED[portfolio.quote](price=figures.price(figure)),
        amount=amount,
        who_pays=(CCP_PAYS if amount < 0 else CCP_RECEIVES)(amount=abs(amount)),
    )


@approvals.carries_out(TERMINATE)
def _terminate(proposal: Proposal, actor: User) -> None:
    portfolio, step = closing.take_proposed(proposal, actor), proposal.sentence
    disposal = closing.dispose(
        portfolio,
        step,
        kind=method_for(portfolio),
        amount=step["amount"],
        date=step["date"],
        settlement_date=step["settlement_date"],
        price=Decimal(step["price"]),
    )
    approvals.lapse(subject=proposal.subject, actor=actor)
    news = Sentence(TERMINATED.code, step.data | {"case": str(portfolio.case)})
    _tell_members(portfolio, news, reverse("publication", args=[disposal.pk]))
    record_figures(portfolio.case, news, actor)
