"""The running account of an allocation: what is still open, and who has paid the rest."""

from collections import defaultdict
from collections.abc import Mapping

from rulebooks.losses.allocation import Line
from rulebooks.losses.codes import Step, Tier
from rulebooks.money import Fen, from_fen


class Ledger:
    def __init__(self, losses: Mapping[str, Fen]) -> None:
        self.open = {portfolio: max(loss, 0) for portfolio, loss in losses.items()}
        self.total_loss = sum(self.open.values())
        self.uncovered = self.total_loss
        self._paid: dict[Tier, dict[tuple[str | None, Step], dict[str, Fen]]] = defaultdict(dict)

    def charge(
        self, tier: Tier, step: Step, portfolio: str | None, payments: Mapping[str, Fen]
    ) -> None:
        """Book payments by payer. With no portfolio they reduce only the uncovered total."""
        paid = self._paid[tier].setdefault((portfolio, step), {})
        for payer, amount in payments.items():
            if amount:
                paid[payer] = paid.get(payer, 0) + amount
        total = sum(payments.values())
        self.uncovered -= total
        if portfolio is not None:
            self.open[portfolio] -= total

    def lines(self) -> tuple[Line, ...]:
        """By tier in the order of use, then by portfolio, step and payer."""
        steps = list(Step)
        return tuple(
            Line(tier, payer, portfolio, step, from_fen(amount))
            for tier, paid in self._paid.items()
            for portfolio, step in sorted(paid, key=lambda key: (key[0] or "", steps.index(key[1])))
            for payer, amount in sorted(paid[portfolio, step].items())
        )
