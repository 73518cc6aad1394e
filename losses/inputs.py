"""A case as a file for `calculate losses`, so that anyone who has the file gets the same lines."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bidding.results import result_of
from cases.models import Account, Case

RULEBOOK = "shch-auction"


@dataclass(frozen=True)
class LossInput:
    document: dict[str, Any]
    estimated: list[str]


def loss_input(case: Case, *, supposed: Mapping[str, Decimal] | None = None) -> LossInput:
    result = result_of(case, supposed=supposed)
    margins = {
        f"{account}_margin": getattr(case, f"{account}_margin")
        + result.collateral_proceeds.get(account, 0)
        for account in Account.values
    }
    survivors = case.survivors.values_list("member__code", "fund", "supplementary")
    document = {
        "rulebook": RULEBOOK,
        "defaulter": {name: f"{amount:.2f}" for name, amount in margins.items()}
        | _amounts(case, "default_fund"),
        "ccp": _amounts(case, "first_tranche", "remaining_reserve"),
        "members": [
            {"id": code, "fund": str(fund), "supplementary": str(supplementary)}
            for code, fund, supplementary in survivors
        ],
        "portfolios": [
            {
                "id": part.id,
                "account": str(part.account),
                "risk": str(part.risk),
                "loss": str(part.loss),
                "winning_price": None
                if part.winning_price is None
                else str(part.score(part.winning_price)),
                "bids": {code: str(price) for code, price in part.scored_bids.items()},
            }
            for part in result.parts
        ],
    }
    return LossInput(document, [part.id for part in result.parts if part.estimated])


def _amounts(case: Case, *names: str) -> dict[str, str]:
    return {name: f"{getattr(case, name):.2f}" for name in names}
