"""What a portfolio file says, apart from how it was laid out."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from tables.problems import Problem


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
    """Positions keyed as in `COLUMNS[product]`. `warnings` includes those of the valuation."""

    product: str
    positions: list[dict[str, str]]
    account: str | None = None
    valuation: ValuationFile = field(default_factory=ValuationFile)
    warnings: list[Problem] = field(default_factory=list, compare=False)
