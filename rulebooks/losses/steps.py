"""The steps from which a rulebook builds its waterfall. Each books its charges in the ledger."""

from collections import Counter
from collections.abc import Mapping

from rulebooks.losses.allocation import Pools
from rulebooks.losses.classes import Classes, pay_in_turn
from rulebooks.losses.codes import FIRST_POOL_STEPS, SURPLUS_STEPS, Step, Tier
from rulebooks.losses.ledger import Ledger
from rulebooks.money import Fen
from rulebooks.sharing import Weights, fill, split


def pay(
    ledger: Ledger,
    tier: Tier,
    step: Step,
    payer: str,
    portfolio: str | None = None,
    *,
    at_most: Fen | None = None,
) -> Fen:
    """One payer meets what it can of a portfolio's loss, or of the total. Returns the amount."""
    amount = min(ledger.unspent[tier], ledger.owed(portfolio))
    if at_most is not None:
        amount = min(amount, at_most)
    ledger.charge(tier, step, portfolio, {payer: amount})
    return amount


def fill_portfolios(ledger: Ledger, tier: Tier, step: Step, payer: str, risks: Weights) -> None:
    """Spend what is left of one payer's tier on the portfolios in `risks`."""
    for portfolio, share in fill(ledger.unspent[tier], risks, caps=ledger.open).items():
        ledger.charge(tier, step, portfolio, {payer: share})


def fill_portfolios_jointly(
    ledger: Ledger, tier: Tier, step: Step, weights: Weights, caps: Weights, risks: Weights
) -> None:
    """Members fill portfolios together. A member's total is rounded once, as is a portfolio's."""
    dues = fill(sum(ledger.open.values()), weights, caps)
    shares = fill(sum(dues.values()), risks, caps=ledger.open)
    for portfolio, share in sorted(shares.items()):
        payments = split(share, dues)
        ledger.charge(tier, step, portfolio, payments)
        dues = {member: due - payments.get(member, 0) for member, due in dues.items()}


def fill_total(ledger: Ledger, tier: Tier, step: Step, weights: Weights, caps: Weights) -> None:
    ledger.charge(tier, step, None, fill(ledger.uncovered, weights, caps))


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
