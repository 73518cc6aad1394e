"""How much of a portfolio the CCP still holds, and what changes that besides a sale."""

from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext as _

from bidding.models import Award, CloseOut, Forfeit, Round
from cases.models import ZERO, Account, Case
from groundwork.refusals import Invalid, OutOfOrder
from members.models import Product
from portfolios.models import Portfolio

Status = Portfolio.Status


def live_awards() -> QuerySet[Award]:
    return Award.objects.filter(forfeit=None)


def _total(rows: QuerySet[Award] | QuerySet[CloseOut], column: str) -> Decimal:
    return rows.aggregate(total=Sum(column))["total"] or ZERO


def remaining(portfolio: Portfolio) -> int:
    """In 10,000s of face value. A portfolio that sells whole is 1."""
    sold = _total(live_awards().filter(lot__portfolio=portfolio), "volume")
    return (portfolio.volume or 1) - int(sold + _total(portfolio.close_outs.all(), "volume"))


def restate(portfolio: Portfolio) -> None:
    """Bring its status, and its case's proceeds, into line. The caller holds the case's lock."""
    lots = portfolio.lots.filter(outcome="").exclude(round__state=Round.State.CANCELLED)
    kinds = set(portfolio.close_outs.values_list("kind", flat=True))
    if lots.exists():
        portfolio.status = Status.OFFERED
    elif remaining(portfolio):
        portfolio.status = Status.UNSOLD if kinds or portfolio.lots.exists() else Status.NEW
    elif CloseOut.Kind.RETURN in kinds:
        portfolio.status = Status.RETURNED
    else:
        portfolio.status = (
            Status.CLOSED_OUT if kinds - {CloseOut.Kind.OUTRIGHT_SALE} else Status.SOLD
        )
    portfolio.save(update_fields=["status"])
    if portfolio.is_collateral:
        _count_proceeds(portfolio.case)


def _count_proceeds(case: Case) -> None:
    for account in Account:
        pledged = case.portfolios.filter(product=Product.COLLATERAL, account=account)
        awards = live_awards().filter(lot__portfolio__in=pledged)
        others = CloseOut.objects.filter(portfolio__in=pledged)
        setattr(case, f"{account}_proceeds", _total(awards, "amount") + _total(others, "amount"))
    case.save(update_fields=["house_proceeds", "client_proceeds"])


def forfeit(award: Award) -> None:
    """The caller holds the case's lock, and calls `record_figures` afterwards."""
    Forfeit.objects.create(award=award)
    restate(Portfolio.objects.get(lots=award.lot_id))


def close_out(
    portfolio: Portfolio, *, kind: str, amount: Decimal, volume: int | None = None
) -> CloseOut:
    """By default, all of it. The caller holds the case's lock, and calls `record_figures`."""
    portfolio = Portfolio.objects.get(pk=portfolio.pk)
    if not portfolio.can_be_offered:
        text = _("%(portfolio)s is sold, or is in another round.") % {"portfolio": portfolio}
        raise OutOfOrder("portfolio_unavailable", text)
    left = remaining(portfolio)
    if volume is not None and not 0 < volume <= left:
        text = _("The volume must be from 1 to %(left)s, which is what is left.")
        raise Invalid("invalid", text % {"left": f"{left:,}"}, field="volume")
    closed = portfolio.close_outs.create(kind=kind, volume=volume or left, amount=amount)
    restate(portfolio)
    return closed
