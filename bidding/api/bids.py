from decimal import Decimal
from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bidding import bids, selectors, visibility
from bidding.api.serializers import BidSerializer, HistorySerializer, ReadingSerializer
from bidding.keys import signing_keys
from bidding.models import Bid
from bidding.prices import Reading
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import AUDITORS, BIDDERS, MEMBERS
from groundwork.serializers import Money, Serializer

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    required=True,
    description="New for each bid, and the same for its retries. A UUID will do.",
)


class PriceInput(Serializer):
    price = Money(help_text="What the bidder pays the CCP. Negative means that the CCP pays.")


class BidInput(PriceInput):
    override = serializers.BooleanField(
        default=False, help_text="Needed for a wrong sign, or a price far from the value."
    )


class KeySerializer(Serializer):
    key_id = serializers.CharField(source="id")
    public_key = serializers.CharField(source="public", help_text="Ed25519, in hexadecimal.")


def _sending(request: Call, lot_id: int) -> dict[str, Any]:
    return {
        "actor": request.user,
        "lot": selectors.lot_to_bid_on(request.user, lot_id),
        "key": request.headers.get(IDEMPOTENCY_KEY.name, ""),
        "channel": Bid.Channel.API,
    }


def _answer(taken: bids.Taken) -> Response:
    headers = {"Idempotent-Replayed": "true"} if taken.repeated else {}
    return Response(BidSerializer(taken).data, status=201, headers=headers)


class Bids(Endpoint):
    @operation("list_bids", MEMBERS | AUDITORS, answer=HistorySerializer, many=True)
    def get(self, request: Call, lot_id: int) -> Any:
        """List your institution's bids on a lot, newest first

        The auditor gets every member's, once the lot is decided.
        """
        look = visibility.own_bids if request.user.member_id else visibility.all_bids
        return look(request.user, selectors.lot_for(request.user, lot_id))

    @operation(
        "place_bid",
        BIDDERS,
        body=BidInput,
        answer=BidSerializer,
        status=201,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Call, lot_id: int, **values: Any) -> Response:
        """Bid on a lot

        It replaces your institution's earlier bid. A retry with the same key gets the same
        receipt, even after the deadline.
        """
        return _answer(bids.place_bid(**_sending(request, lot_id), **values))


class Withdrawal(Endpoint):
    @operation(
        "withdraw_bid", BIDDERS, answer=BidSerializer, status=201, parameters=[IDEMPOTENCY_KEY]
    )
    def post(self, request: Call, lot_id: int) -> Response:
        """Withdraw your institution's bid on a lot"""
        return _answer(bids.withdraw_bid(**_sending(request, lot_id)))


class Preview(Endpoint):
    @operation("preview_bid", BIDDERS, body=PriceInput, answer=ReadingSerializer)
    def post(self, request: Call, lot_id: int, price: Decimal) -> Reading:
        """Have a price put into words, without bidding"""
        return Reading(price, selectors.lot_for(request.user, lot_id).valuation)


class OneBid(Endpoint):
    @operation("get_bid", MEMBERS, answer=HistorySerializer)
    def get(self, request: Call, reference: UUID) -> visibility.Entry:
        """Read one of your institution's bids, with its receipt"""
        return visibility.own_bid(request.user, reference)


class Keys(Endpoint):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(
        operation_id="list_keys",
        summary="List the public keys that check receipts and closing records",
        responses=KeySerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        return Response(KeySerializer(signing_keys(), many=True).data)
