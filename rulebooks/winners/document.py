"""The `winners` file of docs/calculate.md."""

from collections.abc import Callable, Mapping
from typing import Any

from rulebooks.fields import Field
from rulebooks.winners.bids import Bid, Direction, Outcome, Terms
from rulebooks.winners.whole import award_whole


def award_document(document: Mapping[str, Any]) -> Outcome:
    lot = Field(document)
    return METHODS[lot["method"].choice(METHODS)](lot)


def _award_whole(lot: Field) -> Outcome:
    sizes = ("volume", "unit", "minimum")
    lot.allow_only("method", "bids", "direction", "reserve", "tick", "bid_limit", "ties", *sizes)
    for size in sizes:
        _require_one(lot.get(size, 1))
    # One indivisible unit goes to the earlier of equal bids under either rule.
    lot.get("ties", "time").choice(("time", "pro-rata"))
    return award_whole([_read_whole_bid(bid) for bid in lot["bids"].records()], _read_terms(lot))


def _read_whole_bid(bid: Field) -> Bid:
    bid.allow_only("id", "bidder", "price", "volume")
    _require_one(bid.get("volume", 1))
    return Bid(bid["id"].identifier(), bid["bidder"].member_id(), bid["price"].decimal())


def _require_one(size: Field) -> None:
    if size.positive_integer() != 1:
        size.refuse("a whole portfolio is one unit; leave this out, or give 1")


def _read_terms(lot: Field) -> Terms:
    reserve, tick, bid_limit = lot.get("reserve"), lot.get("tick"), lot.get("bid_limit")
    return Terms(
        direction=lot.get("direction", Direction.BUY).choice(Direction),
        reserve=None if reserve.value is None else reserve.decimal(),
        tick=None if tick.value is None else tick.positive_decimal(),
        bid_limit=None if bid_limit.value is None else bid_limit.positive_integer(),
    )


METHODS: Mapping[str, Callable[[Field], Outcome]] = {"whole": _award_whole}
