"""The running account of an allocation: what is still open, and who has paid the rest."""

from collections.abc import Iterable, Mapping

from rulebooks.losses.allocation import Allocation, Line
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Loss
from rulebooks.money import Fen, from_fen

_STEP_ORDER = {step: place for place, step in enumerate(Step)}


class Ledger:
    def __init__(self, losses: Iterable[Loss], capacity: Mapping[Tier, Fen]) -> None:
        """`capacity` has the tiers in the order of use."""
        self.open = {loss.id: max(loss.amount, 0) for loss in losses}
        self.total_loss = sum(self.open.values())
        self.uncovered = self.total_loss
        self.capacity = dict(capacity)
        self.unspent = dict(capacity)
        self.paid: dict[Tier, dict[tuple[str | None, Step], dict[str, Fen]]] = {
            tier: {} for tier in capacity
        }

    def owed(self, portfolio: str | None) -> Fen:
        return self.uncovered if portfolio is None else self.open[portfolio]

    def add(self, tier: Tier, amount: Fen) -> None:
        """Money that a tier did not have at the start. A new tier comes last."""
        self.capacity[tier] = self.capacity.get(tier, 0) + amount
        self.unspent[tier] = self.unspent.get(tier, 0) + amount
        self.paid.setdefault(tier, {})

    def charge(
        self, tier: Tier, step: Step, portfolio: str | None, payments: Mapping[str, Fen]
    ) -> None:
        """Book payments by payer. With no portfolio they reduce only the uncovered total.

        A negative payment takes back an earlier one.
        """
        paid = self.paid[tier].setdefault((portfolio, step), {})
        for payer, amount in payments.items():
            if amount:
                paid[payer] = paid.get(payer, 0) + amount
        total = sum(payments.values())
        self.unspent[tier] -= total
        self.uncovered -= total
        if portfolio is not None:
            self.open[portfolio] -= total

    def close(self, rulebook: str, version: str) -> Allocation:
        """The lines go by tier in the order of use, then by portfolio, step and payer."""
        lines = tuple(
            Line(tier, payer, portfolio, step, from_fen(amount))
            for tier, paid in self.paid.items()
            for portfolio, step in sorted(paid, key=lambda key: (key[0] or "", _STEP_ORDER[key[1]]))
            for payer, amount in sorted(paid[portfolio, step].items())
            if amount
        )
        return Allocation(
            rulebook=rulebook,
            version=version,
            lines=lines,
            uncovered=from_fen(self.uncovered),
            total_loss=from_fen(self.total_loss),
            capacity={tier: from_fen(amount) for tier, amount in self.capacity.items()},
        )
