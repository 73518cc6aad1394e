"""The application's keys."""

import base64
import secrets

KEY_NAMES = ("SECRET_KEY", "SEALING_KEYS", "SIGNING_KEYS")


def new_keys() -> dict[str, str]:
    keys = {name: base64.urlsafe_b64encode(secrets.token_bytes(32)).decode() for name in KEY_NAMES}
    # Django's deployment check wants 50 characters.
    return keys | {"SECRET_KEY": secrets.token_urlsafe(48)}
