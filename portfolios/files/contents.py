"""What a portfolio file says, apart from how it was laid out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from tables.problems import Problem

T = TypeVar("T")
K = TypeVar("K")

Position = dict[str, str]
# Problems with the key of the column to look at, and for many positions the index of one.
Faults = Iterator[tuple[str, Problem]]
Doubts = Iterator[tuple[int, str, Problem]]


@dataclass(frozen=True)
class ValuationFile:
    """Sections II to IV of Annex 13-1. Amounts are in yuan and rates in percent.

    `dv01` holds `{"tenor", "amount"}`; `curves` holds `{"name", "points": [{"tenor", "rate"}]}`.
    Warnings are about one file's layout, so they take no part in comparisons.
    """

    value: Decimal | None = None
    risk: Decimal | None = None
    as_of: date | None = None
    dv01: list[dict[str, str]] = field(default_factory=list)
    curves: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class PortfolioFile:
    """Positions keyed by their columns. `warnings` includes those of the valuation."""

    product: str
    positions: list[Position]
    account: str | None = None
    valuation: ValuationFile = field(default_factory=ValuationFile)
    warnings: list[Problem] = field(default_factory=list, compare=False)


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """In the order in which each key first appears."""
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
