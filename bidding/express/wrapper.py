"""Picks the requests out, and answers them or passes them on."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from http import HTTPStatus
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.middleware.security import SecurityMiddleware

from bidding.express.ways import by_form, by_token

WAYS = {
    "application/json": (re.compile(r"/api/v1/lots/([0-9]{1,9})/bids/"), by_token),
    "application/x-www-form-urlencoded": (
        re.compile(r"/rounds/([0-9]{1,9})/bids/confirm/"),
        by_form,
    ),
}
SHORT = re.compile(r"[0-9]{1,3}")


class ExpressBids:
    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._headers = cache(_headers)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        answer = None
        if (
            environ["REQUEST_METHOD"] == "POST"
            and (way := WAYS.get(environ.get("CONTENT_TYPE") or ""))
            and (route := way[0].fullmatch(environ["PATH_INFO"]))
            and (length := SHORT.fullmatch(environ.get("CONTENT_LENGTH") or ""))
            and not environ.get("QUERY_STRING")
        ):
            environ["wsgi.input"] = body = BytesIO(environ["wsgi.input"].read(int(length[0])))
            # The view meets the same refusal or fault again, and there it is answered and logged.
            with suppress(Exception):
                request = WSGIRequest(environ)
                request.get_host()
                if request.is_secure() or not settings.SECURE_SSL_REDIRECT:
                    answer = way[1](request, int(route[1]))
            body.seek(0)
        if not answer:
            return self._application(environ, start_response)
        status, own, content = answer
        headers = self._headers(request.is_secure()) | own | {"Content-Length": str(len(content))}
        start_response(f"{status} {HTTPStatus(status).phrase}", list(headers.items()))
        return [content]


def _headers(secure: bool) -> dict[str, str]:
    """Ours, and those that Django's own middleware would add."""
    request, response = HttpRequest(), HttpResponse(headers={"Cache-Control": "no-store"})
    request.is_secure = lambda: secure  # type: ignore[method-assign]
    SecurityMiddleware(lambda _: response).process_response(request, response)
    return dict(response.headers)
