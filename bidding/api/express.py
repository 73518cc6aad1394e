"""A short way in for the API's bid, which is the request that a rush is made of.

It wraps the WSGI application, reads a plainly written request itself, and calls the same
`place_bid` with the same checks of the token. It answers only what succeeds. Anything else goes on
through Django to the view `Bids`, which names what is wrong. Trying twice is safe, because a
refusal changes nothing and the idempotency key stands for one bid.
"""

import json
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from http import HTTPStatus
from io import BytesIO
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.middleware.security import SecurityMiddleware

from bidding import bids, selectors
from bidding.api.bids import answer_to
from bidding.models import Bid, Lot
from bidding.offers import read_offer
from members.signin.authentication import admit
from members.tokens import find_token

ROUTE = re.compile(r"/api/v1/lots/([0-9]{1,9})/bids/")
BEARER = re.compile(r"Bearer ([!-~]+)")
PLAIN_LENGTH = re.compile(r"1?[0-9]{1,2}")
PLAIN_PRICE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,4})?")
HEADERS = {"Content-Type": "application/json", "Cache-Control": "no-store"}
LOT_SECONDS = 0.25


class ExpressBids:
    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._headers = cache(_headers)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        answer = None
        if (
            environ["REQUEST_METHOD"] == "POST"
            and (route := ROUTE.fullmatch(environ["PATH_INFO"]))
            and (bearer := BEARER.fullmatch(environ.get("HTTP_AUTHORIZATION", "")))
            and (length := PLAIN_LENGTH.fullmatch(environ.get("CONTENT_LENGTH") or ""))
            and environ.get("CONTENT_TYPE") == "application/json"
            and not environ.get("QUERY_STRING")
        ):
            body = environ["wsgi.input"].read(int(length[0]))
            environ["wsgi.input"] = BytesIO(body)
            # The view meets the same refusal or fault again, and there it is answered and logged.
            with suppress(Exception):
                request = WSGIRequest(environ)
                answer = _bid(request, bearer[1], int(route[1]), body)
        if not answer:
            return self._application(environ, start_response)
        fields, status, own = answer
        content = json.dumps(fields).encode()
        headers = self._headers(request.is_secure()) | own | {"Content-Length": str(len(content))}
        start_response(f"{status} {HTTPStatus(status).phrase}", list(headers.items()))
        return [content]


def _bid(
    request: HttpRequest, secret: str, lot_id: int, body: bytes
) -> tuple[Any, int, dict[str, str]] | None:
    request.get_host()
    if settings.SECURE_SSL_REDIRECT and not request.is_secure():
        return None
    if not (
        (offer := _plain_offer(body))
        and (token := find_token(secret))
        and (lot := _recent_lot(lot_id, time.monotonic() // LOT_SECONDS))
    ):
        return None
    user, (price, volume, override) = token.owner, offer
    # A draft is described in words, and only the view knows the reader's language.
    if not user.may_bid or user.institution.confirms_bids:
        return None
    admit(request, user)
    taken = bids.place_bid(
        actor=user,
        lot=lot,
        key=request.META.get("HTTP_IDEMPOTENCY_KEY", ""),
        channel=Bid.Channel.API,
        override=override,
        **vars(read_offer(lot, price, volume)),
    )
    return answer_to(taken)


@lru_cache(maxsize=256)
def _recent_lot(lot_id: int, _period: float) -> Lot | None:
    """Its terms are fixed. The round and who may bid are read afresh for each bid, under its lock.

    Only a new valuation is seen late, and that decides no more than which price needs an override.
    """
    return selectors.announced_lot(lot_id)


def _plain_offer(body: bytes) -> tuple[str, str, bool] | None:
    pairs = json.loads(body, object_pairs_hook=tuple)
    if not isinstance(pairs, tuple) or len(fields := dict(pairs)) < len(pairs):
        return None
    price, volume = fields.pop("price", None), fields.pop("volume", None)
    override = fields.pop("override", False)
    plain = (
        not fields
        and (price is None or (type(price) is str and PLAIN_PRICE.fullmatch(price)))
        and (volume is None or (type(volume) is int and 0 < volume < 2**31))
        and type(override) is bool
    )
    return (price or "", str(volume or ""), override) if plain else None


def _headers(secure: bool) -> dict[str, str]:
    """Ours, and those that Django's own middleware would add."""
    request, response = HttpRequest(), HttpResponse(headers=HEADERS)
    request.is_secure = lambda: secure  # type: ignore[method-assign]
    SecurityMiddleware(lambda _: response).process_response(request, response)
    return dict(response.headers)
