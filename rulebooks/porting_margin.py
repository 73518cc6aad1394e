"""The margin that goes with a ported client: SHCH Default Management Guidelines, Art. 12."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any

from rulebooks.fields import Field
from rulebooks.money import Fen, from_fen


class Basis(StrEnum):
    LEDGER = "ledger"
    LARGER = "larger"
    REQUIREMENT = "requirement"


@dataclass(frozen=True)
class Client:
    id: str
    defaulting: bool
    ledger: Fen
    requirement_last_call: Fen
    requirement_at_default: Fen

    @property
    def lower_requirement(self) -> Fen:
        """The article's NM or, for a client in default, DM."""
        return min(self.requirement_last_call, self.requirement_at_default)

    @property
    def is_covered(self) -> bool:
        """Art. 12(ii) and (iii)."""
        least = self.lower_requirement if self.defaulting else self.requirement_at_default
        return self.ledger >= least


@dataclass(frozen=True)
class PortingMargin:
    """`shortfall` is by how much the transfers pass the account's balance."""

    basis: Basis
    transfers: Mapping[str, Decimal]
    shortfall: Decimal


def port_margin(account_balance: Fen, clients: Sequence[Client]) -> PortingMargin:
    basis, transfers = _choose_basis(account_balance, clients)
    return PortingMargin(
        basis=basis,
        transfers={key: from_fen(transfers[key]) for key in sorted(transfers)},
        shortfall=from_fen(max(sum(transfers.values()) - account_balance, 0)),
    )


def _choose_basis(account_balance: Fen, clients: Sequence[Client]) -> tuple[Basis, dict[str, Fen]]:
    sound = [client for client in clients if not client.defaulting]
    adds_up = sum(client.ledger for client in clients) == account_balance
    if adds_up and all(client.is_covered for client in clients):
        return Basis.LEDGER, {client.id: client.ledger for client in sound}

    # The article's two cases differ only in deducting the larger of the sums of DB and DM.
    deducted = sum(held_back(clients).values())
    larger = {client.id: max(client.ledger, client.lower_requirement) for client in sound}
    if sum(larger.values()) <= account_balance - deducted:
        return Basis.LARGER, larger
    return Basis.REQUIREMENT, {client.id: client.lower_requirement for client in sound}


def held_back(clients: Sequence[Client]) -> dict[str, Fen]:
    """The margin in each defaulting client's name: DB, or DM where the formula deducts that."""
    ledgers = {client.id: client.ledger for client in clients if client.defaulting}
    lower = {client.id: client.lower_requirement for client in clients if client.defaulting}
    return lower if sum(lower.values()) > sum(ledgers.values()) else ledgers


def port_document(document: Mapping[str, Any]) -> PortingMargin:
    account = Field(document)
    account.allow_only("account_balance", "clients")
    return port_margin(
        account["account_balance"].balance(),
        [_read_client(record) for record in account["clients"].records()],
    )


def _read_client(record: Field) -> Client:
    record.allow_only(
        "id", "defaulting", "ledger", "requirement_last_call", "requirement_at_default"
    )
    return Client(
        id=record["id"].member_id(),
        defaulting=record.get("defaulting", False).boolean(),
        ledger=record["ledger"].balance(),
        requirement_last_call=record["requirement_last_call"].balance(),
        requirement_at_default=record["requirement_at_default"].balance(),
    )
