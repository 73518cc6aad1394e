from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from bidding.visibility import Ranked
from groundwork.charts import Scale


def ranking_chart(ranking: Sequence[Ranked], value: Decimal, pool: Decimal) -> dict[str, Any]:
    """Each bar runs from the mark-to-market value to a price. Longer is dearer for the fund."""
    scale = Scale([pool, *(-row.difference for row in ranking)])
    return {
        "floor": value - pool,
        "pool_difference": -pool,
        "value_at": scale.at(Decimal(0)),
        "pool_at": scale.at(pool),
        "pool_bar": scale.bar(Decimal(0), pool),
        "rows": [(row, scale.bar(Decimal(0), -row.difference)) for row in ranking],
    }
