"""The facts of one default, from which its losses are allocated."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from rulebooks.money import Fen


class Account(StrEnum):
    HOUSE = "house"
    CLIENT = "client"


@dataclass(frozen=True)
class Member:
    id: str
    fund: Fen
    supplementary: Fen
    gains: tuple[Fen, ...]


@dataclass(frozen=True)
class Auction:
    """A portfolio's deciding round. It has no winning price if the contracts were terminated."""

    winning_price: Decimal | None
    bids: Mapping[str, Decimal]


@dataclass(frozen=True)
class Portfolio:
    id: str
    account: Account
    risk: Decimal
    loss: Fen
    auction: Auction


@dataclass(frozen=True)
class Default:
    house_margin: Fen
    client_margin: Fen
    defaulter_fund: Fen
    first_tranche: Fen
    remaining_reserve: Fen
    gains_haircut: bool
    members: tuple[Member, ...]
    portfolios: tuple[Portfolio, ...]
