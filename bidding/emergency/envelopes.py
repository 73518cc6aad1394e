"""Sealing what the desk holds, padded so that its length does not tell a price's digits."""

import json
from typing import Any

from django.conf import settings
from django.utils.crypto import salted_hmac

from bidding.emergency.models import Message
from bidding.sealing import seal, unseal

BLOCK_BYTES = 16 * 1024
LENGTH_BYTES = 4


def _context(message: Message, label: str) -> bytes:
    """With the time of receipt, so that a message whose time was altered no longer opens."""
    return f"emergency {message.uuid} {message.received_at.timestamp():.6f} {label}".encode()


def close(content: bytes, message: Message, label: str) -> bytes:
    framed = len(content).to_bytes(LENGTH_BYTES) + content
    return seal(framed + bytes(-len(framed) % BLOCK_BYTES), context=_context(message, label))


def reopen(sealed: bytes | memoryview, message: Message, label: str) -> bytes:
    framed = unseal(bytes(sealed), context=_context(message, label))
    return framed[LENGTH_BYTES : LENGTH_BYTES + int.from_bytes(framed[:LENGTH_BYTES])]


def close_values(values: dict[str, Any], message: Message, label: str) -> bytes:
    return close(json.dumps(values, ensure_ascii=False).encode(), message, label)


def reopen_values(sealed: bytes | memoryview, message: Message, label: str) -> dict[str, Any]:
    return json.loads(reopen(sealed, message, label))


def fingerprints(content: bytes) -> list[str]:
    """Keyed, since a plain hash would let a reader of the database try prices against it.

    The first is stored. The others find what was stored under an earlier key.
    """
    return [
        salted_hmac("emergency fingerprint", content, key, algorithm="sha256").hexdigest()
        for key in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    ]
