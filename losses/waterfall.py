"""How far down the tiers of Art. 19 a loss reaches."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from bidding.awarding import best_amounts
from bidding.models import Lot, Phase
from bidding.results import result_of
from bidding.steps import require_phase
from cases.models import ZERO
from groundwork.charts import Bar, Scale
from groundwork.refusals import OutOfOrder
from losses.inputs import Figures
from losses.wording import TIERS
from rulebooks import losses


def tier_totals(result: losses.Allocation) -> list[dict[str, str]]:
    used: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in result.lines:
        used[line.tier] += line.amount
    return [
        {"tier": str(tier), "capacity": str(capacity), "used": str(used[tier])}
        for tier, capacity in result.capacity.items()
    ]


def charges_by_payer(result: losses.Allocation) -> dict[str, Decimal]:
    charges: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in result.lines:
        charges[line.payer] += line.amount
    return charges


@dataclass(frozen=True)
class Step:
    tier: str
    capacity: Decimal
    used: Decimal
    bar: Bar

    @property
    def label(self) -> str:
        return str(TIERS[self.tier])


@dataclass(frozen=True)
class Waterfall:
    total_loss: Decimal
    uncovered: Decimal
    tiers: list[Step]
    uncovered_bar: Bar

    @classmethod
    def of(
        cls, totals: Iterable[dict[str, Any]], total_loss: Decimal, uncovered: Decimal
    ) -> "Waterfall":
        scale, covered, steps = Scale([total_loss]), ZERO, []
        for row in totals:
            capacity, used = Decimal(row["capacity"]), Decimal(row["used"])
            if capacity or used:
                steps.append(Step(row["tier"], capacity, used, scale.bar(covered, covered + used)))
            covered += used
        return cls(total_loss, uncovered, steps, scale.bar(covered, total_loss))

    @classmethod
    def of_result(cls, result: losses.Allocation) -> "Waterfall":
        return cls.of(tier_totals(result), result.total_loss, result.uncovered)

    @property
    def deepest(self) -> Step | None:
        return next((step for step in reversed(self.tiers) if step.used), None)


def reach_of_best_bids(lot: Lot) -> Waterfall:
    """The case's waterfall if the round's undecided lots went to their best bids. Totals only."""
    round = lot.round
    require_phase(
        round, Phase.UNSEALED, Phase.DECIDED, rule=_("Prices show once the round is unsealed.")
    )
    if lot.outcome:
        raise OutOfOrder("lot_decided", _("This lot has been decided."))
    result = result_of(round.case, supposed=best_amounts(round))
    return Waterfall.of_result(Figures(round.case).allocate(result))
