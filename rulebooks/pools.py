"""Auction incentive pools (SHCH Default Management Guidelines, Art. 36(iii))."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from rulebooks.errors import InputError
from rulebooks.money import from_fen, to_fen
from rulebooks.sharing import split, whole_weights


def adjusted_resources(resources: Iterable[Decimal], moves: Iterable[Decimal]) -> Decimal:
    """The resources after the market's moves since the default. The result can be negative.

    A move is a portfolio's latest value less the last value that the defaulter settled.
    """
    held = sum(to_fen(resource, "resources") for resource in resources)
    moved = sum(to_fen(move, "moves") for move in moves)
    return from_fen(held + moved)


def incentive_pools(resources: Decimal, risks: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Each portfolio's part of the resources, or of one member's contribution."""
    pools = split(max(to_fen(resources, "resources"), 0), risk_weights(risks))
    return {portfolio: from_fen(pool) for portfolio, pool in pools.items()}


def risk_weights(risks: Mapping[str, Decimal]) -> dict[str, int]:
    for portfolio, risk in risks.items():
        if not risk.is_finite() or risk <= 0:
            raise InputError(f"risk of {portfolio}: must be positive, not {risk}")
    return whole_weights(risks)
