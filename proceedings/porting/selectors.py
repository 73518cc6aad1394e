from decimal import Decimal

from django.core.signing import BadSignature
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from groundwork import clock
from losses.models import Allocation
from members.models import User
from members.paperwork.models import LINK_AFTERLIFE
from portfolios.exchange.transfers import transfer_file
from portfolios.models import Portfolio
from proceedings.porting.models import Client, FundNotification, Porting, link_signer


def portings_for(user: User) -> QuerySet[Porting]:
    """The defaulter sees its own: it has to pass the deadlines on to its clients (Art. 11)."""
    portings = Porting.objects.filter(case__discarded_at=None)
    portings = portings.select_related("case__service", "case__defaulter")
    return portings if user.oversees else portings.filter(case__defaulter=user.member_id or 0)


def porting_for(user: User, case_id: int) -> Porting:
    return get_object_or_404(portings_for(user), pk=case_id)


def _clients() -> QuerySet[Client]:
    clients = Client.objects.filter(porting__case__discarded_at=None)
    return clients.select_related("porting__case__service", "new_member")


def clients_for(user: User) -> QuerySet[Client]:
    """A member sees the clients that have named it."""
    return _clients() if user.oversees else _clients().filter(new_member=user.member_id or 0)


def client_for(user: User, client_id: int) -> Client:
    return get_object_or_404(clients_for(user), pk=client_id)


def client_behind(key: str) -> Client:
    try:
        client_id, version = link_signer().unsign(key).split("-")
    except BadSignature:
        raise Http404 from None
    client = get_object_or_404(_clients(), pk=client_id, link_version=version)
    if client.case.closed_at and client.case.closed_at + LINK_AFTERLIFE <= clock.now():
        raise Http404
    return client


def notification_for(user: User, notification_id: int) -> FundNotification:
    visible = FundNotification.objects.filter(client__in=clients_for(user))
    return get_object_or_404(visible, pk=notification_id)


def returned_to(client: Client) -> Decimal | None:
    """What the latest final allocation leaves of the margin in its name."""
    if client.state != Client.State.AUCTIONED:
        return None
    final = Allocation.objects.filter(case=client.porting_id, finality__isnull=False)
    left = (final.values_list("returned", flat=True).first() or {}).get(client.code)
    return None if left is None else Decimal(left)


def transfers_of(client: Client, portfolio_id: int, extension: str) -> HttpResponse:
    ported = client.case.portfolios.filter(client=client.code, status=Portfolio.Status.PORTED)
    portfolio = get_object_or_404(ported, pk=portfolio_id)
    assert client.new_member is not None
    return transfer_file(portfolio, to=client.new_member, extension=extension)
