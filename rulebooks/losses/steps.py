"""The steps from which a rulebook builds its waterfall. Each books its charges in the ledger."""

from collections import Counter
from collections.abc import Mapping

from rulebooks.losses.allocation import Pools
from rulebooks.losses.classes import Classes, pay_in_turn
from rulebooks.losses.codes import FIRST_POOL_STEPS, SURPLUS_STEPS, Step, Tier
from rulebooks.losses.ledger import Ledger
from rulebooks.money import Fen
from rulebooks.sharing import Weights, fill, share_once, split


def fill_portfolios(
    ledger: Ledger, tier: Tier, step: Step, payer: str, resource: Fen, risks: Weights
) -> Fen:
    """Spend one payer's resource on the portfolios in `risks`, and return what is left of it."""
    shares = fill(resource, risks, caps=ledger.open)
    for portfolio, share in shares.items():
        ledger.charge(tier, step, portfolio, {payer: share})
    return resource - sum(shares.values())


def pools_by_risk(contributions: Mapping[str, Fen], risks: Weights) -> Pools:
    """Split member by member, so that each one's pools add up to its own contribution."""
    pools: dict[str, dict[str, Fen]] = {portfolio: {} for portfolio in risks}
    for member, contribution in contributions.items():
        for portfolio, share in split(contribution, risks).items():
            pools[portfolio][member] = share
    return pools


def charge_pools(
    ledger: Ledger, tier: Tier, first_pools: Pools, classes: Mapping[str, Classes], risks: Weights
) -> None:
    """Annex 5-1 IV: each portfolio draws on its own pools, then on what finished ones leave."""
    pools = {portfolio: Counter(members) for portfolio, members in first_pools.items()}
    steps = FIRST_POOL_STEPS[tier]
    while True:
        for portfolio, pool in pools.items():
            loss = ledger.open[portfolio]
            for bidder_class, payments in pay_in_turn(loss, classes[portfolio], pool):
                ledger.charge(tier, steps[bidder_class], portfolio, payments)
                pool.subtract(payments)

        surplus: Counter[str] = Counter()
        for finished in [portfolio for portfolio in pools if not ledger.open[portfolio]]:
            surplus += pools.pop(finished)
        if not surplus or not pools:
            return

        unfinished = {portfolio: risks[portfolio] for portfolio in pools}
        for portfolio, moved in pools_by_risk(surplus, unfinished).items():
            pools[portfolio].update(moved)
        steps = SURPLUS_STEPS[tier]


def share_total_once(
    ledger: Ledger, tier: Tier, step: Step, weights: Weights, caps: Mapping[str, Fen]
) -> None:
    ledger.charge(tier, step, None, share_once(ledger.uncovered, weights, caps))
