"""Which bids stand. It needs no seal opened."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from bidding.models import Bid, Lot
from groundwork.prepared import Argument, Select
from members.models import Member, User

_OWN = Select(lambda: Bid.objects.filter(lot=Argument(1), member=Argument(2)), related=["sender"])

_ALL = Select(
    lambda: Bid.objects.filter(lot=Argument(1)),
    defer=["idempotency_key", "rung", "key_id", "signature"],
)


def received_on(lot: Lot) -> list[Bid]:
    """With all that opening their seals reads. Each member and sender is fetched once."""
    bids = _ALL.all(lot.pk)
    members = Member.objects.only("code").in_bulk({bid.member_id for bid in bids})
    senders = User.objects.only("username").in_bulk({bid.sender_id for bid in bids})
    for bid in bids:
        related = {"lot": lot, "member": members[bid.member_id], "sender": senders[bid.sender_id]}
        bid._state.fields_cache.update(related)
    return bids


def received_from(member: Member, lot: Lot, *, by: datetime) -> list[Bid]:
    bids = [bid for bid in _OWN.all(lot.pk, member.pk) if bid.received_at <= by]
    for bid in bids:
        bid.lot, bid.member = lot, member
    return bids


def standing(lot: Lot, received: Iterable[Bid]) -> list[Bid]:
    """From a lot's bids and withdrawals in the order of receipt, those that stand, in that order.

    On a whole lot a bid replaces its member's last. On a lot that sells in parts, it adds to them.
    """
    received = list(received)
    held: dict[int, list[Bid]] = defaultdict(list)
    for bid in received:
        own = held[bid.member_id]
        if bid.withdraws:
            own[:] = [each for each in own if each.reference != bid.withdraws]
        elif bid.kind == Bid.Kind.WITHDRAWAL or not lot.takes_volume:
            own.clear()
        if bid.kind == Bid.Kind.BID:
            own.append(bid)
    kept = {bid.pk for own in held.values() for bid in own}
    return [bid for bid in received if bid.pk in kept]


def bidders_on(lots: Sequence[Lot], *, member_id: int | None = None) -> dict[int, set[int]]:
    """For each lot, the members that have a bid standing."""
    received: dict[int, list[Any]] = {lot.pk: [] for lot in lots}
    bids = Bid.objects.filter(lot__in=received, **({"member": member_id} if member_id else {}))
    columns = ("pk", "lot_id", "member_id", "kind", "reference", "withdraws")
    for bid in bids.values_list(*columns, named=True):
        received[bid.lot_id].append(bid)
    return {lot.pk: {bid.member_id for bid in standing(lot, received[lot.pk])} for lot in lots}
