"""From a settlement's stored inputs to each participant's lots and money, by `rulebooks`."""

from collections.abc import Mapping
from decimal import Decimal

from cases.models import ZERO
from members.models import Member
from proceedings.forced.models import Settlement, Share
from rulebooks.compensation import cash_document, delivery_document
from rulebooks.delivery_distribution import distribute_document
from rulebooks.forced_settlement import force_document

FORCED, CASH = "forced-settlement", "cash-compensation"
DRAW, COMPENSATION = "delivery-distribution", "delivery-compensation"


def work_out(settlement: Settlement) -> list[Share]:
    """It completes the settlement's inputs and totals too, and saves nothing."""
    inputs = settlement.inputs
    difference: Mapping[str, Decimal] = {}
    compensation: Mapping[str, Decimal] = {}
    if settlement.kind == Settlement.Kind.FORCED:
        taken = force_document(inputs[FORCED]).allocations
    elif settlement.kind == Settlement.Kind.CASH:
        taken, cash = inputs[CASH]["positions"], cash_document(inputs[CASH])
        difference, compensation = cash.difference, cash.performance
        settlement.charged, settlement.kept = cash.charged, cash.kept
    else:
        inputs[DRAW]["seed"] = settlement.seed
        taken = inputs[COMPENSATION]["allocations"] = distribute_document(inputs[DRAW]).allocations
        owed = delivery_document(inputs[COMPENSATION])
        compensation, settlement.charged = owed.compensation, owed.charged

    holders = {key: key.partition("/") for key in sorted(taken)}
    codes = {code for code, _slash, _client in holders.values()}
    members = {member.code: member for member in Member.objects.filter(code__in=codes)}
    # What the defaulter's side loses by the move, the opposite side gains.
    fall = settlement.previous_price - settlement.price
    return [
        Share(
            settlement=settlement,
            member=members[code],
            client=client,
            lots=taken[key],
            variation=settlement.position.worth(taken[key], fall),
            difference=difference.get(key, ZERO),
            compensation=compensation.get(key, ZERO),
        )
        for key, (code, _slash, client) in holders.items()
    ]


def shares_of(settlement: Settlement) -> list[Share]:
    """Before approval these are a preview, in which a draw may still fall otherwise."""
    if settlement.done_at:
        return list(settlement.shares.select_related("member"))
    return work_out(settlement)
