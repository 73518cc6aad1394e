"""The totals of each step that members may be told, so that each can redo its own share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from rulebooks import losses
from rulebooks.fields import CCP, DEFAULTER
from rulebooks.foresight.shares import SMALLEST_CLASS, in_plain_proportion
from rulebooks.money import Fen, from_fen, to_fen

Weights = Mapping[str, Decimal]


def told_totals(result: losses.Allocation, funds: Weights, gains: Weights) -> list[dict[str, Any]]:
    """`basis` names the weight in which a step was shared, if it was shared in plain proportion."""
    steps: dict[tuple[losses.Tier, str | None, losses.Step], dict[str, Fen]] = defaultdict(dict)
    for line in result.lines:
        if line.payer not in (CCP, DEFAULTER):
            steps[line.tier, line.portfolio, line.step][line.payer] = to_fen(line.amount, "line")
    totals = []
    for (tier, portfolio, step), paid in steps.items():
        candidates = [("gains", gains)] if tier is losses.Tier.GAINS_HAIRCUT else [("fund", funds)]
        if portfolio and step.bidder_class:
            candidates = list(_class_weights(result, tier, portfolio, step.bidder_class, funds))
        row = {"portfolio": portfolio, "step": str(step), "paid": str(from_fen(sum(paid.values())))}
        for basis, weights in candidates:
            if in_plain_proportion(paid, weights):
                totals.append(row | {"basis": basis, "weight": str(sum(weights.values()))})
                break
        else:
            if not step.bidder_class:
                totals.append(row)
    return totals


def _class_weights(
    result: losses.Allocation,
    tier: losses.Tier,
    portfolio: str,
    bidder_class: losses.BidderClass,
    funds: Weights,
) -> Iterator[tuple[str, Weights]]:
    classes = result.classes[portfolio]
    members = [code for code, weight in classes.weights[bidder_class].items() if weight]
    if len(members) < SMALLEST_CLASS:
        return
    if bidder_class is losses.BidderClass.SHORT_BIDDER:
        yield "gap", classes.gaps
        return
    yield "fund", {code: funds[code] for code in members}
    pools = result.first_pools[tier][portfolio]
    yield "pool", {code: from_fen(pools[code]) for code in members}
