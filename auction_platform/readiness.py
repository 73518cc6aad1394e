"""What a serving process needs before it may start."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


def require_keys() -> None:
    missing = [name for name in ("SEALING_KEYS", "SIGNING_KEYS") if not getattr(settings, name)]
    if missing:
        raise ImproperlyConfigured(f"Set {' and '.join(missing)}: see docs/settings.md.")
    # Django itself refuses an empty SECRET_KEY, but only when it is first read.
    settings.SECRET_KEY  # noqa: B018
