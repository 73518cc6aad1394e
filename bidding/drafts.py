"""Bids that wait for a second person. Their prices are sealed as a bid's are."""

import json
from collections.abc import Sequence
from decimal import Decimal

from bidding.models import Draft
from bidding.offers import Offer
from bidding.prices import Reading
from bidding.sealing import seal, unseal

# Each row is padded, so that the seal's length tells how many bids there are and no more.
ROW_BYTES = 64


def _context(draft: Draft) -> bytes:
    return f"draft {draft.reference} {draft.round_id} {draft.member_id} {draft.sender_id}".encode()


def seal_draft(draft: Draft, readings: Sequence[Reading], *, override: bool) -> None:
    rows = [
        [
            each.lot.pk,
            None if each.offer.price is None else str(each.offer.price),
            each.offer.volume,
        ]
        for each in readings
    ]
    secret = json.dumps([override, rows]).encode().ljust(ROW_BYTES * (len(rows) + 1))
    draft.sealed = seal(secret, context=_context(draft))


def open_draft(draft: Draft) -> tuple[list[Reading], bool]:
    """Its bids, and whether they came with the override."""
    override, rows = json.loads(unseal(bytes(draft.sealed), context=_context(draft)))
    lots = draft.round.lots.select_related("portfolio", "valuation__portfolio").in_bulk()
    return [
        Reading(lots[lot], Offer(None if price is None else Decimal(price), volume))
        for lot, price, volume in rows
    ], override
