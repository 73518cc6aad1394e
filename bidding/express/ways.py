"""The API's bid and the form's. Each gives None, or raises, for whatever is not plain."""

import json
import re
import time
from functools import lru_cache

from django.conf import settings
from django.http import HttpRequest
from rest_framework.authentication import SessionAuthentication

from bidding import bids, selectors
from bidding.api.bids import answer_to
from bidding.models import Bid, Lot
from bidding.offers import read_offer
from members.models import User
from members.signin import sessions
from members.signin.authentication import admit, signed_in
from members.tokens import find_token

BEARER = re.compile(r"Bearer ([!-~]+)")
PRICE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,4})?")
ONE_BID = re.compile(rf"([1-9][0-9]{{0,8}}):({PRICE.pattern}|):([0-9]{{0,9}})")
FORM_KEY = re.compile(r"[0-9a-f]{32}")
LOT_SECONDS = 0.25

# The status, the headers and the body.
Answer = tuple[int, dict[str, str], bytes]
# The price, the volume and the override.
Plain = tuple[str, str, bool]


def by_token(request: HttpRequest, lot_id: int) -> Answer | None:
    key = request.META.get("HTTP_IDEMPOTENCY_KEY", "")
    if (
        (bearer := BEARER.fullmatch(request.META.get("HTTP_AUTHORIZATION", "")))
        and (offer := _plain_json(request.body))
        and (token := find_token(bearer[1]))
        and (lot := _lot(lot_id))
        and (taken := _place(request, token.owner, lot, offer, key, Bid.Channel.API))
    ):
        fields, status, headers = answer_to(taken)
        return status, headers | {"Content-Type": "application/json"}, json.dumps(fields).encode()
    return None


def by_form(request: HttpRequest, round_id: int) -> Answer | None:
    SessionAuthentication().enforce_csrf(request)  # type: ignore[arg-type]
    sent, session = (
        request.POST,
        sessions.SessionStore(request.COOKIES[settings.SESSION_COOKIE_NAME]),
    )
    key, override = sent.get("key", ""), sent.get("override")
    if not (
        FORM_KEY.fullmatch(key)
        and override in (None, "on")
        and (bid := ONE_BID.fullmatch(sent.get("bids", "")))
        and (user := signed_in(session))
        and (lot := _lot(int(bid[1])))
        and lot.round_id == round_id
    ):
        return None
    taken = _place(request, user, lot, (bid[2], bid[3], bool(override)), key, Bid.Channel.BROWSER)
    # The view tells a bidder who has sent it twice.
    if not taken or taken.repeated:
        return None
    sessions.prolong(session)
    return 302, {"Location": taken.receipt.bid.get_absolute_url()}, b""


def _place(
    request: HttpRequest, user: User, lot: Lot, offer: Plain, key: str, channel: Bid.Channel
) -> bids.Taken | None:
    # A draft is described in words, and only the view knows the reader's language.
    if not user.may_bid or user.institution.confirms_bids:
        return None
    admit(request, user)
    price, volume, override = offer
    read = vars(read_offer(lot, price, volume))
    return bids.place_bid(actor=user, lot=lot, key=key, channel=channel, override=override, **read)


def _lot(lot_id: int) -> Lot | None:
    """Its terms are fixed. The round and who may bid are read afresh for each bid, under its lock.

    Only a new valuation is seen late, and that decides no more than which price needs an override.
    """
    return _remembered_lot(lot_id, time.monotonic() // LOT_SECONDS)


@lru_cache(maxsize=256)
def _remembered_lot(lot_id: int, _period: float) -> Lot | None:
    return selectors.announced_lot(lot_id)


def _plain_json(body: bytes) -> Plain | None:
    pairs = json.loads(body, object_pairs_hook=tuple)
    if not isinstance(pairs, tuple) or len(fields := dict(pairs)) < len(pairs):
        return None
    price, volume = fields.pop("price", None), fields.pop("volume", None)
    override = fields.pop("override", False)
    plain = (
        not fields
        and (price is None or (type(price) is str and PRICE.fullmatch(price)))
        and (volume is None or (type(volume) is int and 0 < volume < 2**31))
        and type(override) is bool
    )
    return (price or "", str(volume or ""), override) if plain else None
