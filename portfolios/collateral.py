"""The defaulter's bond collateral. Each bond is a portfolio of its own, in no pool (Annex 4)."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from portfolios.files import PortfolioFile, ValuationFile, separate, stated_value
from portfolios.models import Valuation
from portfolios.pools import LEAST_RISK
from portfolios.storing import Terms, agreed_valuation, part_name

LOADED = Phrase(
    "portfolio.collateral_loaded",
    gettext_noop("Loaded collateral %(portfolio)s, with a value of %(value)s."),
)


def bonds_of(
    content: PortfolioFile, name: str, typed: dict[str, Any], *, amounts: Sequence[Decimal | None]
) -> list[tuple[str, list[Terms], Valuation]]:
    """The name, rows and valuation of each. `amounts` were typed for the file as a whole."""
    bonds = separate(content.product, content.positions)
    whole = valuation_of(content.valuation, typed)
    if len(bonds) == 1:
        return [(name, content.positions, whole)]
    if any(amounts):
        message = _("Leave out the settled value and costs: each bond is a portfolio of its own.")
        raise Invalid("several_bonds", message)
    return [
        (
            part_name(name, code),
            rows,
            valuation_of(ValuationFile(stated_value(content.product, rows), as_of=whole.as_of), {}),
        )
        for code, rows in bonds
    ]


def valuation_of(stated: ValuationFile, typed: dict[str, Any]) -> Valuation:
    """A valuation must have a risk, but nothing reads that of collateral."""
    return agreed_valuation(replace(stated, risk=LEAST_RISK), **typed | {"risk": None})
