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

# The steps that go by one of a member's inputs, and its key.
BY_INPUT = {losses.Step.CONNECT_MEMBERS: "inter_ccp_margin", losses.Step.REPO_FUND: "weight"}
DAY_BY_DAY = (losses.Step.RATES_HAIRCUT, losses.Step.FOREX_HAIRCUT)


def told_totals(result: losses.Allocation, weights: Mapping[str, Weights]) -> list[dict[str, Any]]:
    """`basis` names the weight in which a step was shared, if it was shared in plain proportion.

    `weights` has each member's "fund" and "gains", and its inputs that are in `BY_INPUT`.
    """
    steps: dict[tuple[losses.Tier, str | None, losses.Step], dict[str, Fen]] = defaultdict(dict)
    for line in result.lines:
        if line.payer not in (CCP, DEFAULTER):
            steps[line.tier, line.portfolio, line.step][line.payer] = to_fen(line.amount, "line")
    totals = []
    for (tier, portfolio, step), paid in steps.items():
        if portfolio and step.bidder_class:
            candidates = _class_weights(result, tier, portfolio, step.bidder_class, weights["fund"])
        else:
            candidates = _step_weights(result, portfolio, step, weights)
        amount = from_fen(sum(paid.values()))
        row = {"portfolio": portfolio, "step": str(step), "paid": str(amount)}
        for basis, each in candidates:
            if in_plain_proportion(paid, each):
                totals.append(row | {"basis": basis, "weight": str(sum(each.values()))})
                break
        else:
            if step is losses.Step.GAINS_HAIRCUT:
                # It is shared once, so a share is of all that was open, and is then cut to its cap.
                row["open"] = str(amount + result.uncovered)
                row["weight"] = str(sum(weights["gains"].values()))
            if not step.bidder_class:
                totals.append(row)
    return totals


def _step_weights(
    result: losses.Allocation,
    portfolio: str | None,
    step: losses.Step,
    weights: Mapping[str, Weights],
) -> Iterator[tuple[str, Weights]]:
    if left := result.remaining.get((portfolio, step)):
        yield "left", {code: from_fen(fen) for code, fen in left.items()}
    elif step is losses.Step.GAINS_HAIRCUT:
        yield "gains", weights["gains"]
    elif (key := BY_INPUT.get(step)) and weights[key]:
        yield key, weights[key]
    elif step not in DAY_BY_DAY:
        yield "fund", weights["fund"]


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
    if not losses.RULEBOOKS[result.rulebook].pools_by_own_risk:
        yield "fund", {code: funds[code] for code in members}
    pools = result.first_pools[tier][portfolio]
    yield "pool", {code: from_fen(pools[code]) for code in members}
