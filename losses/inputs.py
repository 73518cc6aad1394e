"""A case as a file for `calculate losses`, so that anyone who has the file gets the same lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from bidding.results import Part, Result
from cases.models import ZERO, Account, Case, Survivor
from groundwork.refusals import Invalid
from groundwork.slots import Slot
from losses.models import CaseRules
from losses.succession import earlier_haircuts
from portfolios.models import Quote
from rulebooks import losses
from rulebooks.errors import InputError

EARLIER_HAIRCUTS = "earlier_haircuts"

# A client's code, and the part of the client margin that is in its name (Art. 16).
NAMED_MARGINS: Slot[[Case], tuple[str, Decimal]] = Slot()


def rules_of(case: Case) -> CaseRules:
    return CaseRules.objects.filter(case=case).first() or CaseRules(case=case)


class Figures:
    """All that an allocation reads of a case, apart from what became of its portfolios."""

    def __init__(
        self,
        case: Case,
        rules: CaseRules | None = None,
        survivors: Sequence[Survivor] | None = None,
    ) -> None:
        self.case, self.rules = case, rules or rules_of(case)
        self.survivors = survivors or list(case.survivors.select_related("member"))
        self.named_margins = dict(NAMED_MARGINS.gather(case))
        self.member_inputs = dict(self.rules.member_inputs)
        if self.rules.case_inputs.get("gains_haircut"):
            for code, amount in earlier_haircuts(case).items():
                # A figure that staff entered stands in its place.
                entered = self.member_inputs.get(code, {})
                self.member_inputs[code] = {EARLIER_HAIRCUTS: str(amount), **entered}

    def document(self, result: Result, rulebook: str = "") -> dict[str, Any]:
        case, rules = self.case, self.rules
        margins = {
            f"{account}_margin": getattr(case, f"{account}_margin")
            + result.collateral_proceeds.get(account, 0)
            for account in Account.values
        }
        base: dict[str, Any] = {
            "defaulter": {name: f"{amount:.2f}" for name, amount in margins.items()}
            | _amounts(case, "default_fund"),
            "ccp": _amounts(case, "first_tranche", "remaining_reserve"),
            "members": [
                {"id": row.member.code, **_amounts(row, "fund", "supplementary")}
                for row in self.survivors
            ],
            "portfolios": [_portfolio(part) for part in result.parts],
        }
        if named := self.named_margins:
            base["clients"] = [{"id": code, "margin": f"{named[code]:.2f}"} for code in named]
        by_part = {
            part.id: rules.portfolio_inputs.get(part.portfolio.name, {})
            for part in result.parts
            if part.portfolio
        }
        return losses.RULEBOOKS[rulebook or rules.rulebook].document(
            base, rules.case_inputs, self.member_inputs, by_part
        )

    def allocate(self, result: Result, rulebook: str = "") -> losses.Allocation:
        try:
            return losses.allocate_document(self.document(result, rulebook))
        except InputError as error:
            # The file's place for a member means nothing to staff.
            cause = re.sub(
                r"^members\[(\d+)]\.",
                lambda place: f"{self.survivors[int(place[1])].member}, ",
                str(error),
            )
            message = _("The rulebook cannot use these figures. %(cause)s") % {"cause": cause}
            raise Invalid("bad_inputs", message) from error

    def rehearse(self) -> losses.Allocation:
        """An allocation of no loss. It checks the inputs, and gives each tier's capacity."""
        return self.allocate(Result([Part("(none)", None, Account.HOUSE, Decimal(1))], {}))


def most_chargeable(case: Case, rules: CaseRules, survivor: Survivor) -> Decimal:
    """All of one member's contributions that the rulebook can take."""
    capacity = Figures(case, rules, [survivor]).rehearse().capacity
    tiers = set(losses.RULEBOOKS[rules.rulebook].member_tiers) - {losses.Tier.GAINS_HAIRCUT}
    return sum((capacity[tier] for tier in tiers), ZERO)


@dataclass(frozen=True)
class LossInput:
    document: dict[str, Any]
    estimated: list[str]
    notes: dict[str, Any]


def loss_input(case: Case, result: Result) -> LossInput:
    figures = Figures(case)
    notes = {"parts": [_as_bid(part) for part in result.parts], "members": figures.member_inputs}
    estimated = [part.id for part in result.parts if part.estimated]
    return LossInput(figures.document(result), estimated, notes)


def _amounts(row: Case | Survivor, *names: str) -> dict[str, str]:
    return {name: f"{getattr(row, name):.2f}" for name in names}


def _portfolio(part: Part) -> dict[str, Any]:
    return {
        "id": part.id,
        "account": str(part.account),
        **({"client": part.client} if part.client else {}),
        "risk": str(part.risk),
        "loss": str(part.loss),
        "market_loss": str(part.loss - (part.value - part.proceeds)),
        "winning_price": None
        if part.winning_price is None
        else str(part.score(part.winning_price)),
        "bids": {code: str(price) for code, price in part.scored_bids.items()},
    }


def _as_bid(part: Part) -> dict[str, Any]:
    return {
        "id": part.id,
        "risk": str(part.risk),
        "quote": str(part.portfolio.quote if part.portfolio else Quote.AMOUNT),
        "decided": part.closed_out or part.winning_price is not None,
        "winning_price": None if part.winning_price is None else str(part.winning_price),
        "bids": {code: str(price) for code, price in part.bids.items()},
    }
