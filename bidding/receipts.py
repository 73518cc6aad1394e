"""Sealing a bid into its row, and opening the row again as a receipt."""

import json
import secrets
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bidding import proofs
from bidding.models import Bid
from bidding.offers import Offer
from bidding.prices import Reading
from bidding.sealing import BrokenSeal, seal, unseal
from groundwork.figures import exact

# Every secret is padded to this length. Otherwise its size would give away the price's digits.
SECRET_BYTES = 160


@dataclass(frozen=True)
class Receipt:
    bid: Bid
    content: dict[str, Any]

    @property
    def price(self) -> Decimal | None:
        return None if self.content["price"] is None else Decimal(self.content["price"])

    @property
    def offer(self) -> Offer:
        return Offer(self.price, self.content.get("volume"))

    @property
    def reading(self) -> Reading | None:
        return Reading(self.bid.lot, self.offer) if self.bid.kind == Bid.Kind.BID else None

    @property
    def document(self) -> dict[str, Any]:
        bid = self.bid
        return proofs.document(proofs.RECEIPT, self.content, bid.digest, bid.key_id, bid.signature)


def _envelope(bid: Bid) -> dict[str, Any]:
    lot = bid.lot
    envelope = {
        "bid": str(bid.reference),
        "round": lot.round_id,
        "lot": lot.pk,
        "member": bid.member.code,
        "sender": bid.sender.username,
        "kind": bid.kind,
        "channel": bid.channel,
        "received_at": proofs.timestamp(bid.received_at),
    }
    if bid.confirmer_id and bid.confirmer:
        envelope["confirmer"] = bid.confirmer.username
    if bid.withdraws:
        envelope["withdraws"] = str(bid.withdraws)
    return envelope


def seal_and_sign(
    bid: Bid, *, price: Decimal | None, override: bool, volume: int | None = None
) -> Receipt:
    """The override is sealed too: it tells that the price is far from the value."""
    secret = {
        "price": None if price is None else exact(price),
        **({} if volume is None else {"volume": volume}),
        "override": override,
        "salt": secrets.token_hex(16),
    }
    envelope = _envelope(bid)
    padded = proofs.canonical(secret).ljust(SECRET_BYTES)
    bid.sealed = seal(padded, context=proofs.canonical(envelope))
    signed = proofs.sign(proofs.RECEIPT, envelope | secret)
    bid.digest, bid.key_id, bid.signature = signed["digest"], signed["key_id"], signed["signature"]
    return Receipt(bid, signed["content"])


def open_receipt(bid: Bid) -> Receipt:
    """The caller answers for who gets to see it."""
    envelope = _envelope(bid)
    secret = unseal(bytes(bid.sealed), context=proofs.canonical(envelope))
    content = envelope | json.loads(secret.decode())
    if proofs.digest_of(content) != bid.digest:
        raise BrokenSeal
    return Receipt(bid, content)
