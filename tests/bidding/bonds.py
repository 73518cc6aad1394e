"""Lots that sell in parts, and rates, on top of the scenario."""

from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from bidding import bids, deciding, planning
from bidding.models import Bid
from bidding.offers import Offer
from bidding.prices import Reading
from cases.confidentiality import give_undertaking
from cases.models import Case
from members.models import Authority, ClearingService, Member
from portfolios.services import load_portfolio

BOND = "Bond ID,Auction volume (10000 yuan),Bidder direction\n990001,1000,{}\n"
COLLATERAL = (
    "Bond ID,Face value (10000 yuan),Fair price per 100,Discount rate (%)\n990002,1000,100,75\n"
)


def load(scenario, name, file, **figures):
    """The scenario's service becomes one for bonds, which all members may enter."""
    ClearingService.objects.update(product="bond")
    Member.objects.update(authorities=Authority.values)
    for row in (scenario.service, *scenario.members.values()):
        row.refresh_from_db()
    amounts = {name: Decimal(figure) for name, figure in figures.items()}
    case = Case.objects.get(pk=scenario.case.pk)
    return load_portfolio(
        actor=scenario.staff, case=case, name=name, account="house", file=file, **amounts
    ).portfolio


def bond(scenario, *, terms=None, lowest_wins=False):
    """Ten million of face, worth 100 per 100 and last settled at 101."""
    sign, file = (-1, BOND.format("Sell")) if lowest_wins else (1, BOND.format("Buy"))
    portfolio = load(
        scenario,
        "B1",
        file.encode(),
        value=sign * 10_000_000,
        settled_value=sign * 10_100_000,
        risk=100_000,
    )
    if terms is not None:
        planning.plan_terms(actor=scenario.staff, portfolio=portfolio, **terms)
    return portfolio


def ladder(scenario, code, *rungs, key=None, actor=None, override=False):
    give_undertaking(actor=scenario.traders[code], case=scenario.case)
    lot = scenario.lot
    return bids.place_bids(
        actor=actor or scenario.traders[code],
        round_id=lot.round_id,
        readings=[Reading(lot, Offer(price and Decimal(price), volume)) for price, volume in rungs],
        key=key or uuid4().hex,
        channel=Bid.Channel.API,
        override=override,
    )


def award(scenario, **values):
    if not scenario.round.is_unsealed:
        scenario.unseal()
    values.setdefault("next_round_at", scenario.round.now + timedelta(hours=1))
    scenario.approve(deciding.propose_awards(actor=scenario.staff, lot=scenario.lot, **values))
    return list(
        scenario.lot.awards.order_by("id").values_list("member__code", "volume", "price", "amount")
    )
