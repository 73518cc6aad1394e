"""Secrets that the site must read back, kept so that a copy of the database gives no way in."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac


def _keys() -> MultiFernet:
    secrets = [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]
    derived = (salted_hmac("cipher", "", secret, algorithm="sha256").digest() for secret in secrets)
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in derived])


def encrypt(text: str) -> str:
    return _keys().encrypt(text.encode()).decode()


def decrypt(token: str, *, seconds: int | None = None) -> str | None:
    """None if it is older than `seconds`, or was made under a key that is gone."""
    try:
        return _keys().decrypt(token, seconds).decode()
    except InvalidToken:
        return None
