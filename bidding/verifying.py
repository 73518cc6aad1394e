"""Checking signed documents as a bidder would: from files, with no server and no secret."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from bidding import proofs
from bidding.keys import id_of

Keys = Mapping[str, Ed25519PublicKey]


class Unproven(Exception):
    """Its message says what does not hold."""


def read_json(path: Path, *, mebibytes: int = 64) -> Any:
    try:
        with path.open("rb") as file:
            if len(content := file.read((mebibytes << 20) + 1)) > mebibytes << 20:
                raise Unproven(f"the file is larger than {mebibytes} MiB")
        return json.loads(content)
    except OSError as error:
        raise Unproven(f"the file cannot be read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise Unproven(f"the file is not JSON: {error}") from error


def public_keys(listed: Any) -> Keys:
    """From the answer of /api/v1/keys/. Each id is worked out again, and not taken on trust."""
    try:
        raw = [bytes.fromhex(row["public_key"]) for row in listed]
        return {id_of(key): Ed25519PublicKey.from_public_bytes(key) for key in raw}
    except (TypeError, KeyError, ValueError) as error:
        raise Unproven("this is not a list of public keys, as /api/v1/keys/ gives it") from error


def signed_content(document: Any, format_name: str, keys: Keys) -> dict[str, Any]:
    match document:
        case {"receipt": dict(inner)}:
            # The API's answer to a bid, saved as it came.
            return signed_content(inner, format_name, keys)
        case {
            "format": named,
            "content": dict(content),
            "key_id": str(key_id),
            "signature": str(text),
        } if named == format_name:
            if key_id not in keys:
                raise Unproven(f"it is signed with the key {key_id!a}, which is not among the keys")
            try:
                message = proofs.message(format_name, proofs.digest_of(content))
                keys[key_id].verify(bytes.fromhex(text), message)
            except (InvalidSignature, ValueError) as error:
                raise Unproven("the signature does not match what it says") from error
            return content
    raise Unproven(f"this is not a signed document of the format {format_name}")


def check_window(receipt: dict[str, Any], record: dict[str, Any]) -> None:
    """Both are contents whose signatures hold."""
    if receipt["round"] != record["round"]:
        raise Unproven(
            f"it is of round {receipt['round']}, and the record of round {record['round']}"
        )
    if not record["opens_at"] <= receipt["received_at"] < record["closes_at"]:
        raise Unproven("it was received outside the window")


def check_counted(receipt: dict[str, Any], record: dict[str, Any]) -> None:
    check_window(receipt, record)
    listed = [lot["digests"] for lot in record["lots"] if lot["lot"] == receipt["lot"]]
    if not any(proofs.digest_of(receipt) in digests for digests in listed):
        raise Unproven("the CCP signed for this bid, and left it out of the closing record")
