"""What the API tells of rounds, lots and bids. A field that is not listed here is not sent."""

from rest_framework import serializers

from bidding.models import Advice, Bid, Lot, Phase, Round
from cases.api import CaseSerializer
from groundwork.serializers import ModelSerializer, Money, Serializer
from members.api import InstitutionSerializer
from portfolios.api import ValuationSerializer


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

    class Meta:
        model = Lot
        fields = ("id", "round", "portfolio", "account", "product", "position_count", "valuation")


class StakeSerializer(Serializer):
    share = serializers.DecimalField(max_digits=9, decimal_places=8)
    fund = Money()
    supplementary = Money()


class BidderSerializer(Serializer):
    member = InstitutionSerializer()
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
    price = Money(source="receipt.price", allow_null=True)
    sender = serializers.CharField(source="receipt.bid.sender.username")
    received_at = serializers.DateTimeField(source="receipt.bid.received_at")
    receipt = SignedSerializer(source="receipt.document")


class HistorySerializer(BidSerializer):
    stands = serializers.BooleanField()


class DoubtSerializer(Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class ReadingSerializer(Serializer):
    price = Money()
    who_pays = serializers.CharField()
    difference = Money(help_text="The price less the mark-to-market value.")
    distance = serializers.CharField()
    doubts = DoubtSerializer(many=True, help_text="If there is any, the bid needs `override`.")


class RankedSerializer(Serializer):
    rank = serializers.IntegerField()
    pseudonym = serializers.CharField()
    price = Money()
    difference = Money(help_text="The price less the mark-to-market value.")
    accepted = serializers.BooleanField()
    member = InstitutionSerializer(
        allow_null=True, help_text="After the decision; not for the DMG."
    )


class AdviceSerializer(ModelSerializer):
    author = serializers.CharField(source="author.username")

    class Meta:
        model = Advice
        fields = ("author", "recommendation", "comment", "given_at")
