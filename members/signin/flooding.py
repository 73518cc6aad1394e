"""Keeps one member's flood of requests from holding up the others' bids.

It wraps the WSGI application and counts in each process's memory, so a refusal needs no server and
costs a small part of what a bid does. A credential is tied to its member only once it has worked,
so a stranger cannot use up a member's allowance.
"""

import json
import threading
import time
from collections.abc import Callable, Iterable
from functools import cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, parse_cookie
from django.utils import translation
from django.utils.translation import gettext as _

MEMBER = "auction.member"
BURST_SECONDS = 10
MOST_CREDENTIALS = 50_000


def recognise(request: HttpRequest, member_id: int | None) -> None:
    """Called by whatever has authenticated the request."""
    request.META[MEMBER] = member_id


class Throttle:
    """Programs and people, reads and writes, have an allowance each.

    So neither a runaway program nor a page that polls keeps the member's own trader from bidding.
    """

    def __init__(
        self, application: WSGIApplication, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._application, self._clock = application, clock
        self._interval = 1 / settings.MEMBER_REQUESTS_PER_SECOND
        self._members: dict[str, int] = {}
        # When each allowance will be whole again.
        self._whole_at: dict[tuple[int, bool, bool], float] = {}
        self._lock = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        token = environ.get("HTTP_AUTHORIZATION", "")
        if environ["PATH_INFO"].startswith(settings.STATIC_URL):
            return self._application(environ, start_response)
        cookies = parse_cookie(environ.get("HTTP_COOKIE", ""))
        credential = f"{token} {cookies.get(settings.SESSION_COOKIE_NAME, '')}"
        member = self._members.get(credential)
        if member and not self._admits((member, bool(token), environ["REQUEST_METHOD"] == "GET")):
            return _refuse(WSGIRequest(environ), start_response)
        answer = self._application(environ, start_response)
        if not member and environ.get(MEMBER) and credential.strip():
            if len(self._members) >= MOST_CREDENTIALS:
                self._members.clear()
            self._members[credential] = environ[MEMBER]
        return answer

    def _admits(self, allowance: tuple[int, bool, bool]) -> bool:
        with self._lock:
            now = self._clock()
            whole_at = max(now, self._whole_at.get(allowance, now)) + self._interval
            if admitted := whole_at - now <= BURST_SECONDS:
                self._whole_at[allowance] = whole_at
            return admitted


def _refuse(request: HttpRequest, start_response: StartResponse) -> list[bytes]:
    language = translation.get_language_from_request(request)
    content_type, body = _refusal(language, request.path.startswith("/api/"))
    headers = {"Content-Type": content_type, "Retry-After": "1", "Cache-Control": "no-store"}
    start_response("429 Too Many Requests", [*headers.items(), ("Content-Length", str(len(body)))])
    return [body]


@cache
def _refusal(language: str, api: bool) -> tuple[str, bytes]:
    with translation.override(language):
        text = _(
            "Your institution has sent too many requests, and this one was not carried out. "
            "Send it again in a second."
        )
    if not api:
        return "text/plain; charset=utf-8", text.encode()
    return "application/json", json.dumps(
        {"code": "too_often", "detail": text, "errors": {}}
    ).encode()
