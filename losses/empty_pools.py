"""Portfolios whose auction pool is empty, which LCH's rules allow but is mostly a missing input."""

from collections import defaultdict

from bidding.results import Part, Result
from cases.models import Case
from losses.inputs import Figures, rules_of
from portfolios.models import Portfolio
from portfolios.pools import Pools
from rulebooks.losses import RULEBOOKS


def empty_pools(case: Case) -> list[str]:
    """By a rehearsal with no loss, of one portfolio for each distinct set of inputs."""
    rules = rules_of(case)
    if not RULEBOOKS[rules.rulebook].pools_by_own_risk:
        return []
    alike: dict[frozenset[object], list[Portfolio]] = defaultdict(list)
    for portfolio in Pools(case).portfolios:
        alike[frozenset(rules.portfolio_inputs.get(portfolio.name, {}).items())].append(portfolio)
    if not alike:
        return []
    parts = [Part(first.name, first, first.account) for first, *_others in alike.values()]
    tiers = Figures(case, rules).allocate(Result(parts, {})).first_pools.values()
    return sorted(
        portfolio.name
        for group in alike.values()
        if not any(any(pools[group[0].name].values()) for pools in tiers)
        for portfolio in group
    )
