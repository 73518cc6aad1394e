"""Signed documents: receipts, closing records, cases (promise 5). See docs/signed-formats.md.

Bidders keep these for years. A change to any byte of them needs a new format name.
"""

import hashlib
import json
from datetime import UTC, datetime
from typing import Any

from bidding.keys import signing_key

RECEIPT = "auction-receipt/1"
CLOSING_RECORD = "auction-closing-record/1"
CASE = "auction-case/1"

_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False)


def canonical(content: dict[str, Any]) -> bytes:
    return _CANONICAL.encode(content).encode("ascii")


def timestamp(when: datetime) -> str:
    return when.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


def digest_of(content: dict[str, Any]) -> str:
    return hashlib.sha256(canonical(content)).hexdigest()


def message(format_name: str, digest: str) -> bytes:
    return f"{format_name}\n{digest}".encode("ascii")


def sign(format_name: str, content: dict[str, Any]) -> dict[str, Any]:
    key, digest = signing_key(), digest_of(content)
    signature = key.private.sign(message(format_name, digest))
    return document(format_name, content, digest, key.id, signature.hex())


def document(
    format_name: str, content: dict[str, Any], digest: str, key_id: str, signature: str
) -> dict[str, Any]:
    return {
        "format": format_name,
        "content": content,
        "digest": digest,
        "key_id": key_id,
        "signature": signature,
    }


def as_file(signed: dict[str, Any]) -> bytes:
    return json.dumps(signed, indent=2).encode("ascii") + b"\n"
