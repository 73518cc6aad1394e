"""The limit on what someone who has not signed in can make the site store and send."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.http import HttpRequest

from members.models import User
from members.signin.throttle import throttle

CHANGES_AN_HOUR = 20


@contextmanager
def limited(request: HttpRequest, actor: User | None) -> Iterator[None]:
    """Only a change that is made counts: a refused one stores nothing and reveals nothing."""
    with transaction.atomic():
        if actor is None:
            throttle(request, "paperwork", limit=CHANGES_AN_HOUR, seconds=3600)
        yield
