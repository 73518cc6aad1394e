"""The defaulter's collateral, other than by auction: sold, redeemed or returned (Annex 4, I)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.holdings import remaining
from bidding.models import CloseOut
from bidding.results import result_of
from bidding.settlement import closing
from bidding.settlement.models import AwardNotice
from bidding.settlement.selectors import AWAITS_WINNER
from cases.models import ZERO, Account
from cases.services import record_figures
from groundwork import figures
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import Product, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from portfolios.models import Portfolio
from portfolios.quotes import FACE_UNIT, PRICE_STEP, fair_price

Kind = CloseOut.Kind
SALES = [(kind.value, kind.label) for kind in (Kind.OUTRIGHT_SALE, Kind.REDEMPTION)]

SELL = Phrase(
    "collateral.sell",
    gettext_noop(
        "Record the proceeds of %(what)s: %(amount)s, on %(date)s (%(method)s). "
        "That is %(price)s per 100 of face, against a value of %(fair)s."
    ),
)
SOLD = Phrase(
    "collateral.sold", gettext_noop("%(what)s brought %(amount)s on %(date)s (%(method)s).")
)
RETURN = Phrase("collateral.return", gettext_noop("Return %(what)s to the defaulter."))
RETURNED = Phrase(
    "collateral.returned",
    gettext_noop("%(what)s is not needed, and is released to its original account."),
)


def _take(portfolio: Portfolio, actor: User) -> Portfolio:
    portfolio = closing.take_portfolio(portfolio, actor)
    if not portfolio.is_collateral:
        raise OutOfOrder("wrong_product", _("This portfolio is not collateral."))
    if portfolio.case.is_assisted:
        text = _("A client's collateral is transferred or auctioned, and no more (Annex 4, II).")
        raise OutOfOrder("client_case", text)
    return portfolio


@transaction.atomic
def propose_sale(
    *,
    actor: User,
    portfolio: Portfolio,
    kind: str,
    amount: Decimal,
    reason: str,
    volume: int | None = None,
    date: date | None = None,
) -> Proposal:
    """Record a trade or redemption that has settled. `amount` is the money received."""
    portfolio, date = _take(portfolio, actor), date or closing.today()
    if amount <= 0:
        raise Invalid("invalid", _("The proceeds must be more than zero."), field="amount")
    closing.check_date(date, earliest=portfolio.case.default_date)
    values = {"kind": str(kind), "method": dict(SALES)[kind], "amount": amount, "date": date}
    # The volume is in 10,000s and the money is not, so a slip in either shows in the price.
    price = amount * 100 / ((volume or remaining(portfolio)) * FACE_UNIT)
    values["price"] = figures.price(price.quantize(PRICE_STEP))
    values["fair"] = figures.price(fair_price(portfolio.valuation))
    return closing.propose(SELL, portfolio, actor=actor, reason=reason, volume=volume, **values)


@approvals.carries_out(SELL)
def _sell(proposal: Proposal, actor: User) -> None:
    portfolio, step = closing.take_proposed(proposal, actor), proposal.sentence
    closing.dispose(portfolio, step, kind=step["kind"], amount=step["amount"], date=step["date"])
    approvals.lapse(subject=proposal.subject, actor=actor)
    record_figures(portfolio.case, Sentence(SOLD.code, step.data), actor)


def obstacle_to_return(portfolio: Portfolio) -> OutOfOrder | None:
    """Annex 4, I(v): the money obtained must cover the losses without the CCP's reserve.

    The reserve's first tranche comes next after the defaulter's own margin and fund (Art. 19).
    """
    case = portfolio.case
    result = result_of(case)
    unpaid = AwardNotice.objects.filter(AWAITS_WINNER, lot__round__case=case)
    if (
        any(part.estimated for part in result.parts)
        or unpaid.exclude(lot__portfolio__product=Product.COLLATERAL).exists()
    ):
        text = _("The loss is not final: a position is unsold, or its winner has yet to settle.")
        return OutOfOrder("loss_not_final", text)

    def uncovered(account: str) -> Decimal:
        promised = unpaid.filter(lot__portfolio__account=account).values_list("amount", flat=True)
        obtained = result.collateral_proceeds[account] - sum(promised)
        losses = sum(part.loss for part in result.parts if part.account == account)
        return losses - getattr(case, f"{account}_margin") - obtained

    # House margin backs clients' losses, and never the other way round (Art. 19(i)).
    client = max(uncovered(Account.CLIENT), ZERO)
    needed = uncovered(Account.HOUSE) + client - case.default_fund
    if portfolio.account == Account.CLIENT:
        needed = min(needed, client)
    if needed <= 0:
        return None
    text = _(
        "The collateral is still needed: the money obtained falls %(needed)s short of the losses "
        "(Annex 4, I(v))."
    )
    return OutOfOrder("collateral_needed", text % {"needed": figures.money(needed)})


@transaction.atomic
def propose_return(*, actor: User, portfolio: Portfolio, reason: str) -> Proposal:
    portfolio = _take(portfolio, actor)
    if obstacle := obstacle_to_return(portfolio):
        raise obstacle
    return closing.propose(RETURN, portfolio, actor=actor, reason=reason)


@approvals.carries_out(RETURN)
def _return(proposal: Proposal, actor: User) -> None:
    portfolio, step = closing.take_proposed(proposal, actor), proposal.sentence
    if obstacle := obstacle_to_return(portfolio):
        raise obstacle
    closing.dispose(portfolio, step, kind=Kind.RETURN, amount=ZERO, date=closing.today())
    approvals.lapse(subject=proposal.subject, actor=actor)
    news = Sentence(RETURNED.code, step.data)
    notify([portfolio.case.defaulter_id], news, link=reverse("notices"))
    record_figures(portfolio.case, news, actor)
