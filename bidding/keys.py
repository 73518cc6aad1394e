"""The keys that seal and sign. They come from the settings, and are never in the database."""

import base64
import hashlib
import re
from dataclasses import dataclass
from functools import cache

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

KEY_BYTES = 32
ID_BYTES = 8
PUBLIC_HALF = re.compile("public:([0-9a-f]{64})")


@dataclass(frozen=True)
class SealingKey:
    id: bytes
    cipher: ChaCha20Poly1305


@dataclass(frozen=True)
class PublicKey:
    id: str
    public: str


@dataclass(frozen=True)
class SigningKey(PublicKey):
    private: Ed25519PrivateKey


def sealing_keys() -> list[SealingKey]:
    """The first is used. The others open what they sealed."""
    return [_sealing_key(text) for text in _configured("SEALING_KEYS")]


def signing_key() -> SigningKey:
    return _signing_key(_configured("SIGNING_KEYS")[0])


def signing_keys() -> list[PublicKey]:
    """The first is used. The others stay published, so that old receipts can be checked."""
    return [signing_key(), *map(_retired_key, _configured("SIGNING_KEYS")[1:])]


def id_of(public: bytes) -> str:
    return hashlib.sha256(public).digest()[:ID_BYTES].hex()


def _configured(name: str) -> list[str]:
    if not (texts := getattr(settings, name)):
        raise ImproperlyConfigured(f"Set {name}: see docs/settings.md.")
    return texts


def _secret(text: str) -> bytes:
    try:
        secret = base64.urlsafe_b64decode(text.strip() + "==")
    except ValueError:
        secret = b""
    if len(secret) != KEY_BYTES:
        raise ImproperlyConfigured(f"A key is {KEY_BYTES} random bytes in URL-safe base64.")
    return secret


@cache
def _sealing_key(text: str) -> SealingKey:
    secret = _secret(text)
    key_id = hashlib.sha256(b"sealing key id\n" + secret).digest()[:ID_BYTES]
    return SealingKey(key_id, ChaCha20Poly1305(secret))


@cache
def _signing_key(text: str) -> SigningKey:
    private = Ed25519PrivateKey.from_private_bytes(_secret(text))
    public = private.public_key().public_bytes_raw()
    return SigningKey(id_of(public), public.hex(), private)


def _retired_key(text: str) -> PublicKey:
    """Its public half is enough, so that the private one can be destroyed."""
    if match := PUBLIC_HALF.fullmatch(text.strip()):
        return PublicKey(id_of(bytes.fromhex(match[1])), match[1])
    return _signing_key(text)
