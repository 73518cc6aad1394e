"""Noticing rates that were written as fractions where percent is meant."""

from collections.abc import Iterable
from decimal import Decimal

from tables.problems import Problem, gettext_noop

# Yuan swap rates lie well above this, and any rate written as a fraction lies below it.
_FRACTION_LIKE = Decimal("0.2")


def doubt_rates(rates: Iterable[str]) -> Problem | None:
    if not 0 < max((abs(Decimal(rate)) for rate in rates), default=0) < _FRACTION_LIKE:
        return None
    return Problem(
        gettext_noop(
            "All the rates in this column are below 0.2 percent. If they are fractions, write "
            "2.76 in place of 0.0276."
        )
    )
