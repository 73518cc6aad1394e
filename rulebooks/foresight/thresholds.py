"""The loss of one portfolio at which each tier is first touched.

It searches with the rulebook's own calculation, so it holds for any rulebook and to the fen.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from rulebooks.losses import Allocation
from rulebooks.money import Fen, from_fen, to_fen


@dataclass(frozen=True)
class Threshold:
    """`loss` is the least that touches the tier. It is None if the other losses always do."""

    tier: str
    loss: Decimal | None


def first_touches(allocate: Callable[[Decimal], Allocation]) -> list[Threshold]:
    """`allocate` takes the portfolio's loss. A tier that no loss of it can touch is left out."""

    @cache
    def used(loss: Fen) -> Counter[str]:
        totals: Counter[str] = Counter()
        for line in allocate(from_fen(loss)).lines:
            totals[line.tier] += to_fen(line.amount, "line")
        return totals

    rest = allocate(Decimal(0))
    lowest = -to_fen(rest.total_loss, "loss")
    highest = sum(to_fen(amount, "capacity") for amount in rest.capacity.values()) + 1
    thresholds = []
    # Tiers are mostly used one after another, so the sum of the earlier ones is a good first try.
    guess = lowest
    for tier in rest.capacity:
        if used(lowest)[tier]:
            thresholds.append(Threshold(tier, None))
        elif used(highest)[tier]:
            thresholds.append(Threshold(tier, from_fen(_least(tier, used, lowest, highest, guess))))
        guess += used(highest)[tier]
    return thresholds


def _least(tier: str, used: Callable[[Fen], Counter[str]], low: Fen, high: Fen, guess: Fen) -> Fen:
    """The tier is untouched at `low`, and touched at `high`."""
    tries = iter([guess, guess + 1, 0, 1])
    while high - low > 1:
        probe = next((each for each in tries if low < each < high), (low + high) // 2)
        low, high = (low, probe) if used(probe)[tier] else (probe, high)
    return high
