"""Encryption for what must not be read from the database (promise 4)."""

import os

from cryptography.exceptions import InvalidTag
from django.utils.translation import gettext as _

from bidding.keys import sealing_keys
from groundwork.refusals import OutOfOrder

VERSION = b"\x01"
NONCE_BYTES = 12


class BrokenSeal(OutOfOrder):
    def __init__(self) -> None:
        super().__init__(
            "broken_seal",
            _(
                "A sealed record cannot be opened: its key is missing from the server's settings, "
                "or it was altered in the database. Tell the platform's administrator."
            ),
        )


def seal(secret: bytes, *, context: bytes) -> bytes:
    """It opens only with the same `context`, so it cannot be moved to another row."""
    key, nonce = sealing_keys()[0], os.urandom(NONCE_BYTES)
    return VERSION + key.id + nonce + key.cipher.encrypt(nonce, secret, context)


def unseal(sealed: bytes, *, context: bytes) -> bytes:
    for key in sealing_keys():
        if sealed.startswith(header := VERSION + key.id):
            rest = sealed[len(header) :]
            try:
                return key.cipher.decrypt(rest[:NONCE_BYTES], rest[NONCE_BYTES:], context)
            except (InvalidTag, ValueError) as error:
                raise BrokenSeal from error
    raise BrokenSeal
