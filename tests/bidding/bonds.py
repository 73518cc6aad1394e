"""Lots that sell in parts, and rates, on top of the scenario."""

from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from bidding import bids, deciding, planning
from bidding.models import Bid
from bidding.offers import Offer
from bidding.prices import Reading
from cases.confidentiality import give_undertaking
from members.models import Authority, Member
from portfolios.models import Portfolio


def retyped(scenario, name, value, settled_value, **fields):
    """What its positions are plays no part in bidding."""
    Member.objects.update(authorities=Authority.values)
    for trader in scenario.traders.values():
        trader.member.refresh_from_db()
    loaded = scenario.load(name, value=value, risk=100_000, settled_value=settled_value)
    Portfolio.objects.filter(pk=loaded.pk).update(**fields)
    return Portfolio.objects.get(pk=loaded.pk)


def bond(scenario, name="B1", *, terms=None, **fields):
    """Ten million of face, worth 100 per 100 and last settled at 101."""
    sign = -1 if fields.get("lowest_wins") else 1
    fields = {"product": "bond", "quote": "per_hundred", "volume": 1000, **fields}
    portfolio = retyped(scenario, name, sign * 10_000_000, sign * 10_100_000, **fields)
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
    return list(scenario.lot.awards.order_by("id").values_list("member__code", "volume", "price", "amount"))
