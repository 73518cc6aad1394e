"""Whose lots end with the defaulter's: SHCH Default Management Guidelines, Art. 74 and 84."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any

from rulebooks.fields import Field
from rulebooks.lots import LotAllocation, PositionSide, TradeSide
from rulebooks.sharing import split


class ParticipantType(StrEnum):
    MEMBER = "member"
    CLIENT = "client"


# Each level is whether the position is in profit, and who holds it.
LEVELS = (
    (True, ParticipantType.MEMBER),
    (True, ParticipantType.CLIENT),
    (False, ParticipantType.MEMBER),
    (False, ParticipantType.CLIENT),
)


@dataclass(frozen=True)
class Trade:
    side: TradeSide
    lots: int
    price: Decimal


@dataclass(frozen=True)
class Participant:
    """`trades` are in one contract, oldest first."""

    id: str
    type: ParticipantType
    trades: Sequence[Trade]

    def net_lots(self, side: TradeSide) -> int:
        """Negative if the net position is on the other side."""
        return side.sign * sum(trade.side.sign * trade.lots for trade in self.trades)

    def result(self, side: TradeSide, price: Decimal) -> Fraction:
        """The profit of the net position on `side`. It has the sign of the unit result."""
        rises = (lots * (Fraction(price) - Fraction(paid)) for lots, paid in self._open_lots(side))
        return side.sign * sum(rises, Fraction())

    def _open_lots(self, side: TradeSide) -> Iterator[tuple[int, Decimal]]:
        """First in, first out leaves open the newest lots on the side of the net position."""
        unplaced = self.net_lots(side)
        for trade in reversed(self.trades):
            if unplaced > 0 and trade.side is side:
                yield min(trade.lots, unplaced), trade.price
                unplaced -= trade.lots


def force_settlement(
    side: PositionSide, lots: int, price: Decimal, participants: Sequence[Participant]
) -> LotAllocation:
    """`side` and `lots` are the defaulter's."""
    opposite = TradeSide.SELL if side is PositionSide.LONG else TradeSide.BUY
    positions: dict[tuple[bool, ParticipantType], dict[str, int]] = defaultdict(dict)
    for participant in participants:
        if (held := participant.net_lots(opposite)) > 0:
            in_profit = participant.result(opposite, price) >= 0
            positions[in_profit, participant.type][participant.id] = held
    taken: dict[str, int] = {}
    for level in LEVELS:
        wanted = min(lots - sum(taken.values()), sum(positions[level].values()))
        taken |= split(wanted, positions[level])
    return LotAllocation.of(lots, taken)


def force_document(document: Mapping[str, Any]) -> LotAllocation:
    contract = Field(document)
    contract.allow_only("side", "lots", "price", "participants")
    return force_settlement(
        side=contract["side"].choice(PositionSide),
        lots=contract["lots"].positive_integer(),
        price=contract["price"].decimal(),
        participants=[_read_participant(record) for record in contract["participants"].records()],
    )


def _read_participant(record: Field) -> Participant:
    record.allow_only("id", "type", "trades")
    return Participant(
        id=record["id"].member_id(),
        type=record["type"].choice(ParticipantType),
        trades=tuple(_read_trade(trade) for trade in record["trades"].elements()),
    )


def _read_trade(record: Field) -> Trade:
    record.allow_only("side", "lots", "price")
    return Trade(
        side=record["side"].choice(TradeSide),
        lots=record["lots"].positive_integer(),
        price=record["price"].decimal(),
    )
