"""What the API tells of rounds, lots and bids. A field that is not listed here is not sent."""

from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from bidding.models import Advice, Bid, Draft, Lot, Method, Phase, Round, Terms
from bidding.receipts import Receipt
from cases.api import CaseSerializer
from groundwork.figures import exact
from groundwork.serializers import ModelSerializer, Money, RowId, Serializer
from members.api import InstitutionSerializer
from portfolios.api import ValuationSerializer
from portfolios.models import Quote


@extend_schema_field({"type": "string", "format": "decimal", "example": "99.125"})
class Price(serializers.Field):
    """It comes in as text, because only its lot says how to read it."""

    def to_internal_value(self, data: Any) -> str:
        if isinstance(data, bool) or not isinstance(data, str | int | Decimal):
            raise serializers.ValidationError(_("Give an amount, such as “-155000000.00”."))
        return serializers.CharField(max_length=100).run_validation(str(data))

    def to_representation(self, value: Decimal) -> str:
        return exact(value)


class AuctionTermsSerializer(Serializer):
    method = serializers.ChoiceField(Method.choices, required=False)
    fixed_price = Price(required=False, allow_null=True)
    reserve = Price(required=False, allow_null=True)
    tick = Price(required=False, allow_null=True)
    unit = RowId(required=False, help_text="Volumes are in 10,000s of face value.")
    minimum = RowId(required=False)
    bid_limit = RowId(required=False, allow_null=True)
    ties = serializers.ChoiceField(Terms.Ties.choices, required=False)


class RoundSerializer(ModelSerializer):
    case = CaseSerializer()
    phase = serializers.ChoiceField(Phase.choices)
    now = serializers.DateTimeField(help_text="The clock that judges whether a bid is in time.")

    class Meta:
        model = Round
        fields = ("id", "reference", "case", "phase", "opens_at", "closes_at", "now", "lots")


class LotSummarySerializer(Serializer):
    id = serializers.IntegerField()
    portfolio = serializers.CharField()
    attempt = serializers.IntegerField()
    outcome = serializers.ChoiceField(Lot.Outcome.choices, allow_null=True)
    next_round_at = serializers.DateTimeField(allow_null=True)
    bid_count = serializers.IntegerField(allow_null=True, help_text="Not for members.")
    has_bid = serializers.BooleanField(allow_null=True, help_text="For members.")
    won = serializers.BooleanField(allow_null=True, help_text="For members.")


class LotSerializer(ModelSerializer):
    portfolio = serializers.CharField(source="portfolio.name")
    account = serializers.CharField(source="portfolio.account")
    product = serializers.CharField(source="portfolio.product")
    position_count = serializers.IntegerField(source="portfolio.position_count")
    valuation = ValuationSerializer()
    quote = serializers.ChoiceField(Quote.choices, source="portfolio.quote")
    lowest_wins = serializers.BooleanField(source="portfolio.lowest_wins")
    terms = AuctionTermsSerializer(source="*")

    class Meta:
        model = Lot
        fields = (
            "id",
            "round",
            "portfolio",
            "account",
            "product",
            "position_count",
            "valuation",
            "quote",
            "lowest_wins",
            "volume",
            "terms",
        )


class StakeSerializer(Serializer):
    share = serializers.DecimalField(max_digits=9, decimal_places=8)
    fund = Money()
    supplementary = Money()


class BidderSerializer(Serializer):
    member = InstitutionSerializer()
    obliged = serializers.BooleanField()
    accepted_terms = serializers.BooleanField()
    has_bid = serializers.DictField(child=serializers.BooleanField(), help_text="By lot id.")


class SignedSerializer(Serializer):
    format = serializers.CharField()
    content = serializers.JSONField()
    digest = serializers.CharField()
    key_id = serializers.CharField()
    signature = serializers.CharField()


class BidSerializer(Serializer):
    reference = serializers.UUIDField(source="receipt.bid.reference")
    kind = serializers.ChoiceField(Bid.Kind.choices, source="receipt.bid.kind")
    lot = serializers.IntegerField(source="receipt.bid.lot_id")
    price = Price(source="receipt.price", allow_null=True)
    volume = serializers.IntegerField(source="receipt.offer.volume", allow_null=True)
    sender = serializers.CharField(source="receipt.bid.sender.username")
    received_at = serializers.DateTimeField(source="receipt.bid.received_at")
    receipt = SignedSerializer(source="receipt.document")


def bid_as_json(receipt: Receipt) -> dict[str, Any]:
    """What `BidSerializer` gives, without its cost on the bid path."""
    content = receipt.content
    received_at = receipt.bid.received_at.astimezone(timezone.get_default_timezone())
    return {
        "reference": content["bid"],
        **{name: content.get(name) for name in ("kind", "lot", "price", "volume", "sender")},
        "received_at": received_at.isoformat().replace("+00:00", "Z"),
        "receipt": receipt.document,
    }


class WonSerializer(Serializer):
    id = serializers.IntegerField()
    volume = serializers.IntegerField()
    price = Price()
    amount = Money(help_text="What the winner pays the CCP.")


class HistorySerializer(BidSerializer):
    stands = serializers.BooleanField()
    award = WonSerializer(allow_null=True)


class DoubtSerializer(Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class ReadingSerializer(Serializer):
    lot = serializers.IntegerField(source="lot.pk")
    price = Price(source="offer.price", allow_null=True)
    volume = serializers.IntegerField(source="offer.volume", allow_null=True)
    amount = Money(help_text="What the bidder pays the CCP if it gets all that it asks for.")
    who_pays = serializers.CharField()
    difference = Price(help_text="The price less the mark-to-market value.")
    distance = serializers.CharField()
    doubts = DoubtSerializer(many=True, help_text="If there is any, the bid needs `override`.")


class CommitmentSerializer(Serializer):
    bids = ReadingSerializer(source="readings", many=True)
    pays = Money(help_text="The most that the bidder could have to pay.")
    receives = Money(help_text="What it is paid if all are accepted, at their own prices.")


class DraftBidSerializer(ModelSerializer):
    sender = serializers.CharField(source="sender.username")

    class Meta:
        model = Draft
        fields = ("reference", "round", "sender", "state", "drafted_at")


class OpenDraftSerializer(Serializer):
    draft = DraftBidSerializer()
    commitment = CommitmentSerializer()


class ResultPartSerializer(Serializer):
    id = serializers.CharField()
    account = serializers.CharField()
    volume = serializers.IntegerField()
    risk = Money()
    settled_value = Money()
    proceeds = Money()
    costs = Money()
    unpaid = Money()
    loss = Money()
    estimated = serializers.BooleanField()
    closed_out = serializers.BooleanField()


class RankedSerializer(Serializer):
    rank = serializers.IntegerField()
    pseudonym = serializers.CharField()
    price = Price()
    volume = serializers.IntegerField()
    awarded = serializers.IntegerField(help_text="Until the decision, what the method would give.")
    difference = Price(help_text="The price less the mark-to-market value.")
    accepted = serializers.BooleanField()
    member = InstitutionSerializer(
        allow_null=True, help_text="After the decision; not for the DMG."
    )


class AdviceSerializer(ModelSerializer):
    author = serializers.CharField(source="author.username")
    cutoff = Price(allow_null=True)

    class Meta:
        model = Advice
        fields = ("author", "recommendation", "cutoff", "comment", "given_at")
