"""What a serving process needs before it may start."""

from django.conf import settings

from bidding.keys import sealing_keys, signing_keys


def require_keys() -> None:
    """Each of these raises if its key is missing or malformed: now, and not at the first bid."""
    sealing_keys()
    signing_keys()
    settings.SECRET_KEY  # noqa: B018
