"""A short way in for the API's bid, which is the request that a rush is made of.

It reads a plainly written request itself, and calls the same `place_bid` with the same checks of
the token. Anything else goes on through the rest of the middleware to the view `Bids`, which then
names what is wrong with it.
"""

import json
import re
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from bidding import bids, selectors
from bidding.api.bids import answer_to
from bidding.models import Bid
from bidding.offers import read_offer
from groundwork.refusals import Refusal
from members.models import User
from members.signin.authentication import admit
from members.tokens import find_token

ROUTE = re.compile(r"/api/v1/lots/([0-9]{1,9})/bids/")
BEARER = re.compile(r"Bearer ([!-~]+)")
PLAIN_PRICE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,4})?")
PLAIN_BYTES = 200
HEADERS = {"Content-Type": "application/json", "Cache-Control": "no-store"}


class ExpressBids:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if (
            request.method == "POST"
            and (route := ROUTE.fullmatch(request.path_info))
            and (bearer := BEARER.fullmatch(request.META.get("HTTP_AUTHORIZATION", "")))
            and (offer := _plain_offer(request))
        ):
            request.get_host()
            translation.activate(translation.get_language_from_request(request))
            if (token := find_token(bearer[1])) and token.owner.may_bid:
                try:
                    return _respond(*_bid(request, token.owner, int(route[1]), *offer))
                except Refusal as refusal:
                    return _respond(refusal.as_json, refusal.status, {})
        return self.get_response(request)


def _plain_offer(request: HttpRequest) -> tuple[str, str, bool] | None:
    length = request.META.get("CONTENT_LENGTH") or ""
    if (
        request.content_type != "application/json"
        or request.META.get("QUERY_STRING")
        or not (length.isdecimal() and len(length) < 9 and int(length) <= PLAIN_BYTES)
    ):
        return None
    try:
        pairs = json.loads(request.body, object_pairs_hook=tuple)
    except ValueError:
        return None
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


def _bid(
    request: HttpRequest, user: User, lot_id: int, price: str, volume: str, override: bool
) -> tuple[Any, int, dict[str, str]]:
    admit(request, user)
    lot = selectors.lot_to_bid_on(user, lot_id)
    taken = bids.place_bid(
        actor=user,
        lot=lot,
        key=request.META.get("HTTP_IDEMPOTENCY_KEY", ""),
        channel=Bid.Channel.API,
        override=override,
        **vars(read_offer(lot, price, volume)),
    )
    return answer_to(taken)


def _respond(body: Any, status: int, headers: dict[str, str]) -> HttpResponse:
    content = json.dumps(body).encode()
    headers = {**HEADERS, **headers, "Content-Length": str(len(content))}
    return HttpResponse(content, status=status, headers=headers)
