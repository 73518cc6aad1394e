"""The three ways in which the rulebooks divide a whole number of fen.

Amounts, weights and caps are integers and never negative. A result lists the ids of positive
weight, and does not depend on the order of the input.
"""

from collections.abc import Mapping
from decimal import Decimal
from math import lcm

from rulebooks.money import Fen

Weights = Mapping[str, int]


def whole_weights(weights: Mapping[str, Decimal]) -> dict[str, int]:
    """Integers in exactly the same proportions."""
    ratios = {key: weight.as_integer_ratio() for key, weight in weights.items()}
    scale = lcm(*(denominator for _, denominator in ratios.values()))
    return {key: top * (scale // bottom) for key, (top, bottom) in ratios.items()}


def split(amount: Fen, weights: Weights) -> dict[str, Fen]:
    """Divide by weight. The odd fen go to the largest remainders, and among equals by id."""
    total = sum(weights.values())
    shares, remainders = {}, {}
    for key, weight in weights.items():
        if weight:
            shares[key], remainders[key] = divmod(amount * weight, total)
    if shares and (odd_fen := amount - sum(shares.values())):
        least = sorted(remainders.values())[-odd_fen]
        larger = [key for key, remainder in remainders.items() if remainder > least]
        equal = sorted(key for key, remainder in remainders.items() if remainder == least)
        for key in (larger + equal)[:odd_fen]:
            shares[key] += 1
    return shares


def share_once(amount: Fen, weights: Weights, caps: Mapping[str, Fen]) -> dict[str, Fen]:
    """Split, then cut each share to its cap. Nobody else takes up what was cut."""
    return {key: min(share, caps[key]) for key, share in split(amount, weights).items()}


def fill(amount: Fen, weights: Weights, caps: Mapping[str, Fen]) -> dict[str, Fen]:
    """Divide by weight, passing what exceeds a cap to the others until none is exceeded.

    Caps are reached in the order of cap / weight, so one sort does the work of the rounds.
    """
    below_cap = {key: weight for key, weight in weights.items() if weight}
    if amount >= sum(caps[key] for key in below_cap):
        return {key: caps[key] for key in below_cap}

    # Unequal ratios differ by at least 1 / scale, so these integers sort as the ratios do.
    scale = max(below_cap.values()) ** 2
    total = sum(below_cap.values())
    at_cap = {}
    for key in sorted(below_cap, key=lambda key: caps[key] * scale // weights[key]):
        if amount * weights[key] < caps[key] * total:
            break
        at_cap[key] = caps[key]
        amount -= caps[key]
        total -= below_cap.pop(key)
    return at_cap | split(amount, below_cap)
