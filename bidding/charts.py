"""The charts of an unsealed lot."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from bidding.models import Lot
from bidding.visibility import Ranked
from groundwork.charts import Scale
from portfolios.models import Quote
from portfolios.quotes import cash


def ranking_chart(lot: Lot, ranking: Sequence[Ranked], pool: Decimal) -> dict[str, Any]:
    """Each bar runs from the mark-to-market value to a bid. Longer is dearer for the fund."""
    value = lot.valuation.value
    differences = [cash(lot.portfolio, row.price) - value for row in ranking]
    scale = Scale([pool, *(-difference for difference in differences)])
    return {
        "floor": value - pool if lot.portfolio.quote == Quote.AMOUNT else None,
        "pool_difference": -pool,
        "value_at": scale.at(Decimal(0)),
        "pool_at": scale.at(pool),
        "pool_bar": scale.bar(Decimal(0), pool),
        "rows": [
            (row, difference, scale.bar(Decimal(0), -difference))
            for row, difference in zip(ranking, differences, strict=True)
        ],
    }


def demand_curve(lot: Lot, ranking: Sequence[Ranked]) -> dict[str, Any]:
    """The bids laid end to end by volume, best price first, against the volume on offer."""
    asked = sum(row.volume for row in ranking)
    scale, rows, start = Scale([Decimal(asked), Decimal(lot.volume)]), [], Decimal(0)
    for row in ranking:
        bars = scale.bar(start, start + row.volume), scale.bar(start, start + row.awarded)
        start += row.volume
        rows.append((row, int(start), *bars))
    served = [row for row in ranking if row.awarded]
    sold = sum(row.awarded for row in served)
    return {
        "rows": rows,
        "offered_at": scale.at(Decimal(lot.volume)),
        "marginal_price": served[-1].price if served else None,
        "sold": sold,
        "unsold": lot.volume - sold,
    }
