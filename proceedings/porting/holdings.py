"""Whose each client portfolio is. It cannot be offered while its client may still be ported."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models.signals import pre_save
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.holdings import live_awards
from bidding.models import CloseOut
from cases.models import Account, Case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from losses.inputs import NAMED_MARGINS
from members.models import Product, User
from portfolios.models import Portfolio
from portfolios.services import take_portfolio
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import Book
from proceedings.porting.steps import record, take_porting
from rulebooks.money import from_fen, to_fen
from rulebooks.sharing import fill

Status = Portfolio.Status
STATUS_FOR = {
    Client.State.WAITING: Status.RESERVED,
    Client.State.AUCTIONED: Status.NEW,
    Client.State.PORTED: Status.PORTED,
    Client.State.CLOSED: Status.RETURNED,
}

NAMED = Phrase("porting.named", gettext_noop("Portfolio %(portfolio)s is that of %(client)s."))


@receiver(pre_save, sender=Portfolio)
def reserve(instance: Portfolio, **_kwargs: Any) -> None:
    unnamed = instance.account == Account.CLIENT and not instance.client
    is_new = instance.pk is None and instance.status == Status.NEW
    if unnamed and is_new and Porting.objects.filter(pk=instance.case_id).exists():
        instance.status = Status.RESERVED


def can_be_named(portfolio: Portfolio) -> bool:
    untouched = portfolio.status in (Status.NEW, Status.RESERVED) and not portfolio.parent_id
    return portfolio.account == Account.CLIENT and untouched


@transaction.atomic
def name_client(*, actor: User, portfolio: Portfolio, client: str) -> Portfolio:
    portfolio = take_portfolio(portfolio, actor)
    porting = take_porting(portfolio.case_id)
    if not can_be_named(portfolio):
        message = _("Only a client portfolio that is neither split nor offered can be named.")
        raise OutOfOrder("cannot_be_named", message)
    if not (found := porting.clients.filter(code=client, transferred=None).first()):
        message = _("No client with this code is listed and still in the case.")
        raise Invalid("unknown_client", message, field="client")
    portfolio.client, portfolio.status = found.code, STATUS_FOR[Client.State(found.state)]
    portfolio.save(update_fields=["client", "status"])
    record(porting, NAMED(portfolio=portfolio, client=found), actor, figures=True)
    return portfolio


def follow_clients(porting: Porting) -> None:
    """Bring the portfolios' status into line with their clients'."""
    untouched = porting.case.portfolios.filter(status__in=(Status.NEW, Status.RESERVED))
    for state, status in STATUS_FOR.items():
        codes = porting.clients.filter(state=state).values("code")
        untouched.filter(client__in=codes).update(status=status)


@NAMED_MARGINS.add
def named_margins(case: Case) -> Iterator[tuple[str, Decimal]]:
    """If the account holds less than is in its clients' names, they share what it holds."""
    if not (porting := Porting.objects.select_related("case").filter(pk=case.pk).first()):
        return
    staying = [each for each in Book(porting).standings if not each.client.has_left]
    claims = {each.client.code: to_fen(each.margin, "margin") for each in staying}
    held = fill(to_fen(case.client_margin, "client margin"), claims, caps=claims)
    brought = _collateral_proceeds(case)
    for code in claims:
        yield code, from_fen(held.get(code, 0)) + brought[code]


def _collateral_proceeds(case: Case) -> dict[str, Decimal]:
    pledged = case.portfolios.filter(product=Product.COLLATERAL)
    awards = live_awards().filter(lot__portfolio__in=pledged)
    others = CloseOut.objects.filter(portfolio__in=pledged)
    brought: dict[str, Decimal] = defaultdict(Decimal)
    for code, amount in (
        *awards.values_list("lot__portfolio__client", "amount"),
        *others.values_list("portfolio__client", "amount"),
    ):
        brought[code] += amount
    return brought
