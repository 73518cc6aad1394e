"""A form that arrived after its session had timed out. It waits, encrypted, for its sender."""

import json
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from members import cipher
from members.signin.sessions import owner_id

UNSENT = "unsent"
SECONDS = 30 * 60
MAX_CHARACTERS = 20_000
PASSWORD_FIELDS = {"password", "current"}


def keep(request: HttpRequest) -> None:
    key = request.COOKIES[settings.SESSION_COOKIE_NAME]
    session = Session.objects.filter(pk=key, expire_date__lte=timezone.now()).first()
    if not (session and (owner := owner_id(session))):
        return
    if request.FILES or not PASSWORD_FIELDS.isdisjoint(request.POST):
        return
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken"
    ]
    text = json.dumps({"owner": owner, "path": request.path, "fields": fields})
    if fields and len(text) <= MAX_CHARACTERS:
        request.session[UNSENT] = cipher.encrypt(text)


def waiting(request: HttpRequest) -> dict[str, Any] | None:
    """Only for the person who sent it."""
    text = cipher.decrypt(request.session.get(UNSENT, ""), seconds=SECONDS)
    form = json.loads(text) if text else None
    return form if form and form["owner"] == request.user.pk else None


def forget(request: HttpRequest) -> None:
    request.session.pop(UNSENT, None)
