"""Which bids stand. It needs no seal opened."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from bidding.models import Bid, Lot
from groundwork.prepared import Argument, Select
from members.models import Member

# What `standing` reads of a bid.
COLUMNS = ("lot", "member", "kind", "reference", "withdraws")

_OWN = Select(lambda: Bid.objects.filter(lot=Argument(1), member=Argument(2)), related=["sender"])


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


def bidders_on(lots: Iterable[Lot], *, member_id: int | None = None) -> dict[int, set[int]]:
    """For each lot, the members that have a bid standing."""
    received: dict[Lot, list[Bid]] = {lot: [] for lot in lots}
    bids = Bid.objects.filter(lot__in=received).only(*COLUMNS)
    for bid in bids.filter(member=member_id) if member_id else bids:
        received[Lot(pk=bid.lot_id)].append(bid)
    return {
        lot.pk: {bid.member_id for bid in standing(lot, rows)} for lot, rows in received.items()
    }
