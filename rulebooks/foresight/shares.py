"""The totals with which a member can redo its share of a step, where they give no bid away."""

from collections.abc import Mapping
from decimal import Decimal

from rulebooks.money import Fen
from rulebooks.sharing import split, whole_weights

# With fewer, the total less one's own weight is one rival's gap or fund, or close to it.
SMALLEST_CLASS = 4


def in_plain_proportion(paid: Mapping[str, Fen], weights: Mapping[str, Decimal]) -> bool:
    """Whether each paid its weight's share of the total, to within a fen.

    Only then may a class's total be told. Once some are at their caps, the totals of two versions
    of an allocation would differ by one member's weight.
    """
    shares = split(sum(paid.values()), whole_weights(weights)) if any(weights.values()) else {}
    return bool(shares) and all(
        abs(paid.get(member, 0) - shares.get(member, 0)) <= 1 for member in paid.keys() | shares
    )
