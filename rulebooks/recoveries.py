"""Who is repaid from what is recovered of a defaulter: see docs/rulebooks/recoveries.md."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rulebooks.fields import CCP, DEFAULTER, Field
from rulebooks.losses.codes import Tier
from rulebooks.money import Fen, from_fen
from rulebooks.sharing import fill

# What a line has in place of a tier when it repays none.
EXPENSES = "expenses"
REMAINDER = "remainder"

DEFAULTERS_TIERS = (
    Tier.CLIENT_MARGIN,
    Tier.HOUSE_MARGIN,
    Tier.DEFAULTER_FUND,
    Tier.DEFAULTER_INTER_CCP_MARGIN,
    Tier.CLEARING_DEPOSIT,
    Tier.COLLATERAL_PROCEEDS,
    Tier.MEMBERSHIP_FEE,
)
CCP_TIERS = (
    Tier.CCP_INTER_CCP_MARGIN,
    Tier.CCP_FIRST_TRANCHE,
    Tier.CCP_REMAINING_RESERVE,
    Tier.CCP_RISK_RESERVE,
    Tier.CCP_OWN_ASSETS,
)


@dataclass(frozen=True)
class Order:
    """Ranks are repaid one after another, and the tiers of one rank together."""

    ranks: Sequence[Sequence[Tier]]
    remainder_to: str


ORDERS = {
    # SHCH Default Management Guidelines, Art. 20: the reverse of the order of use.
    "shch": Order(
        ranks=(
            (Tier.GAINS_HAIRCUT,),
            (Tier.CCP_REMAINING_RESERVE, Tier.CCP_OWN_ASSETS),
            (Tier.MEMBER_SUPPLEMENTARY,),
            (Tier.MEMBER_FUND,),
            (Tier.CCP_FIRST_TRANCHE, Tier.CCP_RISK_RESERVE),
            (Tier.MEMBER_INTER_CCP_MARGIN,),
            (Tier.CCP_INTER_CCP_MARGIN,),
        ),
        remainder_to=DEFAULTER,
    ),
    # LCH Default Rules, F12 and CS8. Funded and unfunded contributions are both Rule 15(e).
    "lch": Order(
        ranks=(
            (Tier.GAINS_HAIRCUT, Tier.LOSS_DISTRIBUTION),
            (
                Tier.MEMBER_FUND,
                Tier.MEMBER_UNFUNDED,
                Tier.SWAP_FUND,
                Tier.LISTED_FUND,
                Tier.SWAP_UNFUNDED,
                Tier.LISTED_UNFUNDED,
            ),
            (Tier.CCP_FIRST_TRANCHE,),
        ),
        remainder_to=CCP,
    ),
}


@dataclass(frozen=True)
class Repayment:
    """Expenses and the remainder belong to no service."""

    service: str | None
    tier: str
    payee: str
    amount: Decimal


@dataclass(frozen=True)
class Recovery:
    """`lines` add up to the amount recovered. `outstanding` is what is still to be repaid."""

    lines: Sequence[Repayment]
    outstanding: Decimal


# Service, tier and payer.
Claim = tuple[str, ...]


def recover_document(document: Mapping[str, Any]) -> Recovery:
    recovery = Field(document)
    recovery.allow_only("order", "amount", "expenses", "services")
    order = ORDERS[recovery["order"].choice(ORDERS)]
    left, expenses = recovery["amount"].balance(), recovery.get("expenses", 0).balance()
    paid, owed = _read_claims(recovery["services"], order)
    outstanding = max(expenses + owed.total() - left, 0)

    lines = [Repayment(None, EXPENSES, CCP, from_fen(min(expenses, left)))]
    left -= min(expenses, left)
    for rank in order.ranks:
        claims = [claim for claim in paid if claim[1] in rank]
        for (service, tier, payee), amount in _shares(left, claims, paid, owed):
            lines.append(Repayment(service, tier, payee, from_fen(amount)))
            left -= amount
    lines.append(Repayment(None, REMAINDER, order.remainder_to, from_fen(left)))
    return Recovery([line for line in lines if line.amount], from_fen(outstanding))


def _shares(
    amount: Fen, claims: list[Claim], paid: Counter[Claim], owed: Counter[Claim], level: int = 0
) -> Iterator[tuple[Claim, Fen]]:
    """Fill services, then a service's tiers, then a tier's payers, each by what it paid."""
    if claims and level == len(claims[0]):
        yield claims[0], amount
        return
    parts: dict[str, list[Claim]] = {}
    for claim in claims:
        parts.setdefault(claim[level], []).append(claim)
    weights = {key: sum(paid[claim] for claim in part) for key, part in parts.items()}
    caps = {key: sum(owed[claim] for claim in part) for key, part in parts.items()}
    for key, share in sorted(fill(amount, weights, caps).items()):
        yield from _shares(share, parts[key], paid, owed, level + 1)


def _read_claims(services: Field, order: Order) -> tuple[Counter[Claim], Counter[Claim]]:
    """What each payer paid, and what it is still owed."""
    tiers = (*DEFAULTERS_TIERS, *(tier for rank in order.ranks for tier in rank))
    paid: Counter[Claim] = Counter()
    owed: Counter[Claim] = Counter()
    for service in services.records():
        service.allow_only("id", "paid")
        key = service["id"].identifier()
        for line in service["paid"].elements():
            # An allocation's lines can be given as they are.
            line.allow_only("tier", "payer", "amount", "repaid", "portfolio", "step")
            tier, amount = line["tier"].choice(tiers), line["amount"].balance()
            repaid = line.get("repaid", 0).balance()
            if repaid > amount:
                line["repaid"].refuse(f"more than the {from_fen(amount)} that was paid")
            if tier in DEFAULTERS_TIERS:
                line["payer"].choice([DEFAULTER])
                continue
            payer = line["payer"].choice([CCP]) if tier in CCP_TIERS else line["payer"].member_id()
            paid[key, str(tier), payer] += amount
            owed[key, str(tier), payer] += amount - repaid
    return paid, owed
