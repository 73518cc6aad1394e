"""A lot as its applicant follows it. The CCP's side sees the same, less the result itself."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bidding import visibility
from bidding.models import Lot
from bidding.results import result_of
from cases.models import ZERO, Case
from members.models import User
from proceedings.clients import confirming


@dataclass(frozen=True)
class Followed:
    lot: Lot
    answer: confirming.Answer | None
    due_at: datetime | None
    results: list[visibility.Result]


def follow(user: User, lot: Lot) -> Followed:
    deadline = confirming.deadline_of(lot)
    return Followed(
        lot,
        confirming.answer_on(lot),
        deadline.due_at if deadline else None,
        visibility.applicants_results(user, lot) if user.member_id else [],
    )


@dataclass(frozen=True)
class Balance:
    """Of what has been sold or closed out. A negative loss is a gain."""

    loss: Decimal
    collateral_proceeds: Decimal


def balance_of(case: Case) -> Balance:
    result = result_of(case)
    # A listed position has no portfolio, and its loss is on the closed lots alone.
    realised = (part for part in result.parts if not (part.estimated and part.portfolio))
    return Balance(
        sum((part.loss for part in realised), ZERO),
        sum(result.collateral_proceeds.values(), ZERO),
    )
