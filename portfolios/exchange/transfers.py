"""Position transfers, for the trading centre to book. A trader id not yet known is left empty."""

from collections.abc import Sequence
from itertools import pairwise

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone

from groundwork import clock, figures
from groundwork.pages import download
from members.models import Member
from portfolios.files.exchange import Transfer, write_transfers
from portfolios.models import Hedge, Portfolio, Position
from portfolios.selectors import trader_ids_of


def transfer_file(portfolio: Portfolio, *, to: Member, extension: str) -> HttpResponse:
    """A sold portfolio, passing from the defaulter to its winner."""
    chain = [portfolio.case.defaulter, to]
    return _file(portfolio, portfolio.positions.all(), chain, f"transfers.{extension}")


def hedge_transfer_file(hedge: Hedge, extension: str) -> HttpResponse:
    """From the member that made the trades, through the CCP, to the defaulter (Art. 51(iii))."""
    portfolio = hedge.plan.portfolio
    chain = [hedge.agent, None, portfolio.case.defaulter]
    return _file(portfolio, hedge.positions.all(), chain, f"{hedge}-transfers.{extension}")


def _file(
    portfolio: Portfolio, positions: QuerySet[Position], chain: Sequence[Member | None], name: str
) -> HttpResponse:
    ids = trader_ids_of(portfolio.case)
    parties = [
        (f"{member.code} {member}", ids.get(member.pk, ""))
        if member
        else (figures.ccp_name(), ids.get(None, ""))
        for member in chain
    ]
    terms, today = list(positions.values_list("terms", flat=True)), timezone.localdate(clock.now())
    transfers = [
        Transfer(portfolio.name, portfolio.product, terms, today, *giver, *taker)
        for giver, taker in pairwise(parties)
    ]
    data = write_transfers(transfers, language=figures.language(), format=name.rpartition(".")[2])
    return download(data, f"{portfolio.case}-{portfolio}-{name}")
