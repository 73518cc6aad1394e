"""The `winners` file of docs/calculate.md."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from rulebooks.fields import Field
from rulebooks.winners.bids import Bid, Direction, Method, Outcome, Terms, Ties
from rulebooks.winners.parts import award_parts
from rulebooks.winners.whole import award_whole

SIZES = ("volume", "unit", "minimum")
FIELDS = ("method", "bids", "direction", "reserve", "tick", "bid_limit", "ties", *SIZES)


def award_document(document: Mapping[str, Any]) -> Outcome:
    lot = Field(document)
    method = lot["method"].choice(Method)
    return _award_whole(lot) if method is Method.WHOLE else _award_parts(lot, method)


def _award_parts(lot: Field, method: Method) -> Outcome:
    fixed = method is Method.QUANTITY
    lot.allow_only(*FIELDS, *(["price"] if fixed else []))
    unit = lot.get("unit", 1).positive_integer()
    terms = replace(
        _read_terms(lot),
        method=method,
        volume=lot["volume"].positive_integer(),
        unit=unit,
        minimum=lot.get("minimum", unit).positive_integer(),
    )
    price = lot["price"].decimal() if fixed else None
    return award_parts([_read_part_bid(bid, price) for bid in lot["bids"].records()], terms)


def _read_part_bid(bid: Field, price: Decimal | None) -> Bid:
    bid.allow_only("id", "bidder", "volume", *(["price"] if price is None else []))
    volume = bid["volume"]
    return Bid(
        bid["id"].identifier(),
        bid["bidder"].member_id(),
        bid["price"].decimal() if price is None else price,
        # A volume of nothing is under any minimum, and costs only that bid.
        volume.positive_integer() if volume.decimal() else 0,
    )


def _award_whole(lot: Field) -> Outcome:
    lot.allow_only(*FIELDS)
    for size in SIZES:
        _require_one(lot.get(size, 1))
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
        ties=lot.get("ties", Ties.TIME).choice(Ties),
        reserve=None if reserve.value is None else reserve.decimal(),
        tick=None if tick.value is None else tick.positive_decimal(),
        bid_limit=None if bid_limit.value is None else bid_limit.positive_integer(),
    )
