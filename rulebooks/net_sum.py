"""The single net sum between two linked CCPs: OTC Clear's Clearing Rules, Chapter 21J.

Every signed amount is positive when OTC Clear owes it to SHCH. That is the convention of
Rule 21J06, and the reverse of Rule 21J15(4).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any

from rulebooks.fields import Field
from rulebooks.money import Fen, from_fen


class LinkedCcp(StrEnum):
    SHCH = "shch"
    OTC_CLEAR = "otc-clear"


@dataclass(frozen=True)
class Termination:
    """The link on its Early Termination Date. `other_amounts` count under Rule 21J15 only."""

    defaulting_ccp: LinkedCcp
    close_out_values: Mapping[str, Fen]
    margin_balance: Fen
    prc_collateral_account: Fen
    other_amounts: Mapping[str, Fen] = field(default_factory=dict)


@dataclass(frozen=True)
class Payment:
    """A payment of nothing has no payer and no payee."""

    rule: str
    payer: LinkedCcp | None
    payee: LinkedCcp | None
    amount: Decimal


@dataclass(frozen=True)
class CloseOut:
    """The three terms add up to the net sum. `returned` is collateral that stays outside it."""

    close_out_value: Decimal
    other_amounts: Decimal
    collateral: Decimal
    net_sum: Payment
    returned: Payment


def close_out(termination: Termination) -> CloseOut:
    value = sum(termination.close_out_values.values())
    # Each CCP holds the other's collateral, and so owes it.
    margin, prc_account = termination.margin_balance, -termination.prc_collateral_account
    if termination.defaulting_ccp is LinkedCcp.SHCH:
        rule, collateral, other = "21J07", margin, 0
        returned = _payment("21J03", prc_account)
    else:
        rule, collateral, other = "21J15(4)", prc_account, sum(termination.other_amounts.values())
        returned = _payment("21J15(2)", margin)
    return CloseOut(
        close_out_value=from_fen(value),
        other_amounts=from_fen(other),
        collateral=from_fen(collateral),
        net_sum=_payment(rule, value + other + collateral),
        returned=returned,
    )


def _payment(rule: str, owed_to_shch: Fen) -> Payment:
    amount = from_fen(abs(owed_to_shch))
    if owed_to_shch > 0:
        return Payment(rule, LinkedCcp.OTC_CLEAR, LinkedCcp.SHCH, amount)
    if owed_to_shch < 0:
        return Payment(rule, LinkedCcp.SHCH, LinkedCcp.OTC_CLEAR, amount)
    return Payment(rule, None, None, amount)


def close_out_document(document: Mapping[str, Any]) -> CloseOut:
    link = Field(document)
    link.allow_only(
        "defaulting_ccp",
        "close_out_values",
        "margin_balance",
        "prc_collateral_account",
        "other_amounts",
    )
    termination = Termination(
        defaulting_ccp=link["defaulting_ccp"].choice(LinkedCcp),
        close_out_values=_amounts(link["close_out_values"]),
        margin_balance=link["margin_balance"].balance(),
        prc_collateral_account=link["prc_collateral_account"].balance(),
        other_amounts=_amounts(link.get("other_amounts", {})),
    )
    if termination.other_amounts and termination.defaulting_ccp is LinkedCcp.SHCH:
        link["other_amounts"].refuse(
            "when SHCH defaults, Rule 21J06 nets only the close-out values and the margin balance"
        )
    return close_out(termination)


def _amounts(named: Field) -> dict[str, Fen]:
    return {name: entry.amount() for name, entry in named.entries().items()}
