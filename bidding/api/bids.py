from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from bidding import admission, batches, bids, selectors, visibility
from bidding.api.serializers import (
    BidSerializer,
    CommitmentSerializer,
    DraftBidSerializer,
    HistorySerializer,
    OpenDraftSerializer,
    Price,
    ReadingSerializer,
    bid_as_json,
)
from bidding.keys import signing_keys
from bidding.models import Bid, Lot
from bidding.offers import read_offer
from bidding.prices import Commitment, Reading
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import AUDITORS, BIDDERS, MEMBERS
from groundwork.serializers import RowId, Serializer, Table
from members.models import User

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    required=True,
    description="New for each bid, and the same for its retries. A UUID will do.",
)


class OfferInput(Serializer):
    price = Price(
        required=False,
        allow_null=True,
        help_text="In the lot's `quote`. An amount is what the bidder pays, and can be negative.",
    )
    volume = RowId(
        required=False, allow_null=True, help_text="10,000s of face, unless the lot sells whole."
    )


class OverrideInput(Serializer):
    override = serializers.BooleanField(
        default=False, help_text="Needed for a wrong sign, or a price far from the value."
    )


class BidInput(OfferInput, OverrideInput):
    pass


class RowInput(OfferInput):
    lot = RowId()


class RowsInput(Serializer):
    bids = serializers.ListField(child=RowInput(), min_length=1, max_length=admission.MOST_AT_ONCE)


class BatchInput(RowsInput, OverrideInput):
    pass


class BidFileInput(Serializer):
    file = Table()


class WithdrawalInput(Serializer):
    bid = serializers.UUIDField(required=False, help_text="One bid's reference. If left out, all.")


class ReceiptsSerializer(Serializer):
    bids = BidSerializer(many=True)


class KeySerializer(Serializer):
    key_id = serializers.CharField(source="id")
    public_key = serializers.CharField(source="public", help_text="Ed25519, in hexadecimal.")


def _sending(request: Call) -> dict[str, Any]:
    key = request.META.get("HTTP_IDEMPOTENCY_KEY", "")
    return {"actor": request.user, "key": key, "channel": Bid.Channel.API}


def _typed(price: str | None = None, volume: int | None = None) -> tuple[str, str]:
    return price or "", str(volume or "")


def _readings(lots: list[Lot], rows: list[dict[str, Any]]) -> list[Reading]:
    return batches.read_rows(lots, [(str(row.pop("lot")), *_typed(**row)) for row in rows])


def answer_to(taken: bids.Taken, *, many: bool = False) -> tuple[Any, int, dict[str, str]]:
    """The body, the status and the headers."""
    headers = {"Idempotent-Replayed": "true"} if taken.repeated else {}
    if taken.draft:
        return {"draft": DraftBidSerializer(taken.draft).data}, 202, headers
    rows = [bid_as_json(receipt) for receipt in taken.receipts]
    return {"bids": rows} if many else rows[0], 201, headers


def _answer(taken: bids.Taken, *, many: bool = False) -> Response:
    body, status, headers = answer_to(taken, many=many)
    return Response(body, status=status, headers=headers)


def _previewed(user: User, readings: list[Reading]) -> Commitment:
    admission.preview_offers(user, readings)
    return Commitment(readings)


def _lots_to_preview(user: User, round_id: int) -> list[Lot]:
    lots = selectors.lots_to_bid_on(user, round_id)
    admission.check_may_bid(user, lots[0].round)
    return lots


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
    def post(self, request: Call, lot_id: int, override: bool, **offer: Any) -> Response:
        """Bid on a lot

        On a whole lot it replaces your institution's earlier bid; otherwise it adds to them. A
        retry with the same key gets the same receipt, even after the deadline. If your institution
        asks for a second person, the answer is 202 with a `draft`, which is not a bid.
        """
        lot = selectors.lot_to_bid_on(request.user, lot_id)
        values = vars(read_offer(lot, *_typed(**offer)))
        return _answer(bids.place_bid(**_sending(request), lot=lot, override=override, **values))


class Batch(Endpoint):
    @operation(
        "place_bids",
        BIDDERS,
        body=BatchInput,
        answer=ReceiptsSerializer,
        status=201,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Call, round_id: int, **values: Any) -> Response:
        """Send several bids in a round, to be taken whole or not at all

        Keys, retries and drafts are as for a single bid.
        """
        readings = _readings(selectors.lots_to_bid_on(request.user, round_id), values.pop("bids"))
        return _answer(
            bids.place_bids(**_sending(request), round_id=round_id, readings=readings, **values),
            many=True,
        )


class BatchPreview(Endpoint):
    @operation("preview_bids", BIDDERS, body=RowsInput, answer=CommitmentSerializer)
    def post(self, request: Call, round_id: int, **values: Any) -> Commitment:
        """Check several bids and see their total commitment, without bidding"""
        lots = _lots_to_preview(request.user, round_id)
        return _previewed(request.user, _readings(lots, values["bids"]))


class FilePreview(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("preview_bid_file", BIDDERS, body=BidFileInput, answer=CommitmentSerializer)
    def post(self, request: Call, round_id: int, file: bytes) -> Commitment:
        """Read a file of bids, without bidding

        To bid, send each row's `lot`, `price` and `volume` to the round's `bids`.
        """
        lots = _lots_to_preview(request.user, round_id)
        return _previewed(request.user, batches.read_file(lots, file))


class Drafts(Endpoint):
    @operation("list_drafts", MEMBERS, answer=DraftBidSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List your institution's drafts, newest first"""
        return selectors.drafts_of(request.user).reverse()


class OneDraft(Endpoint):
    @operation("get_draft", MEMBERS, answer=OpenDraftSerializer)
    def get(self, request: Call, reference: UUID) -> visibility.OpenDraft:
        """Read a draft's bids"""
        return visibility.own_draft(request.user, reference)

    @operation("discard_draft", BIDDERS)
    def delete(self, request: Call, reference: UUID) -> None:
        """Discard a draft"""
        bids.discard_draft(actor=request.user, draft=selectors.draft_for(request.user, reference))


class Confirmation(Endpoint):
    @operation("confirm_draft", BIDDERS, answer=ReceiptsSerializer, status=201)
    def post(self, request: Call, reference: UUID) -> Response:
        """Confirm a colleague's draft before the deadline, which makes its bids"""
        draft = selectors.draft_for(request.user, reference)
        return _answer(bids.confirm_draft(actor=request.user, draft=draft), many=True)


class Withdrawal(Endpoint):
    @operation(
        "withdraw_bid",
        BIDDERS,
        body=WithdrawalInput,
        answer=BidSerializer,
        status=201,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Call, lot_id: int, bid: UUID | None = None) -> Response:
        """Withdraw your institution's bids on a lot, or one of them"""
        lot = selectors.lot_to_bid_on(request.user, lot_id)
        return _answer(bids.withdraw_bid(**_sending(request), lot=lot, bid=bid))


class Preview(Endpoint):
    @operation("preview_bid", BIDDERS, body=OfferInput, answer=ReadingSerializer)
    def post(self, request: Call, lot_id: int, **offer: Any) -> Reading:
        """Have a price put into words, without bidding"""
        lot = selectors.lot_for(request.user, lot_id)
        return Reading(lot, read_offer(lot, *_typed(**offer)))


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
