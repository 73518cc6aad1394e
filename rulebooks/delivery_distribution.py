"""Whose delivery is settled in cash: SHCH Default Management Guidelines, Art. 80."""

from collections.abc import Mapping
from hashlib import sha256
from typing import Any

from rulebooks.fields import Field
from rulebooks.lots import LotAllocation, read_holding


def distribute_delivery(lots: int, seed: str, positions: Mapping[str, int]) -> LotAllocation:
    """`positions` are those opposite to the defaulter's `lots`."""
    drawn = sorted(positions, key=lambda key: sha256(f"{seed}:{key}".encode()).digest())
    taken: dict[str, int] = {}
    left = lots
    # The sort is stable and `min` takes the first, so equal positions keep the order of the draw.
    for largest in sorted(drawn, key=lambda key: -positions[key]):
        if positions[largest] >= left:
            # Levels 1 and 2: the closest position that is enough, which is an equal one if any is.
            enough = (key for key in drawn if key not in taken and positions[key] >= left)
            taken[min(enough, key=positions.__getitem__)] = left
            break
        # Level 3: when all are too small, the largest is the closest.
        taken[largest] = positions[largest]
        left -= positions[largest]
    return LotAllocation.of(lots, taken)


def distribute_document(document: Mapping[str, Any]) -> LotAllocation:
    delivery = Field(document)
    delivery.allow_only("lots", "seed", "positions")
    lots, seed = delivery["lots"].positive_integer(), _hashable_text(delivery["seed"])
    positions = {}
    for key, position in delivery["positions"].entries().items():
        name = Field(key, position.path)
        _hashable_text(name)
        positions[name.member_id()] = read_holding(position)
    return distribute_delivery(lots, seed, positions)


def _hashable_text(field: Field) -> str:
    if not isinstance(field.value, str):
        field.refuse("expected text in quotes")
    try:
        field.value.encode()
    except UnicodeEncodeError:
        field.refuse("half of a surrogate pair cannot be written in UTF-8")
    return field.value
