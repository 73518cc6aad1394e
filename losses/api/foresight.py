from typing import Any

from rest_framework import serializers

from bidding.selectors import lot_for
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, REVIEWERS
from groundwork.serializers import Money, Serializer
from losses.api.allocations import WaterfallSerializer
from losses.stakes import AtStake, at_stake
from losses.what_if import Outlook, WhatIf
from members.api import InstitutionSerializer


class SupposedPrice(Serializer):
    price = serializers.CharField(required=False, help_text="In the unit of the portfolio's bids.")


class WhatIfQuery(SupposedPrice):
    portfolio = serializers.CharField(required=False, help_text="By default, the first.")
    loss = Money(required=False, help_text="In place of a price.")


class ThresholdSerializer(Serializer):
    tier = serializers.CharField()
    loss = Money(allow_null=True, help_text="Null if the other losses touch it anyway.")
    price = serializers.CharField(allow_null=True)


class ComparisonSerializer(Serializer):
    member = InstitutionSerializer()
    charge = Money()
    pro_rata = Money(allow_null=True)


class OutlookSerializer(Serializer):
    portfolio = serializers.CharField()
    quote = serializers.CharField()
    price = serializers.CharField(allow_null=True)
    loss = Money()
    waterfall = WaterfallSerializer()
    pro_rata = WaterfallSerializer(allow_null=True)
    thresholds = ThresholdSerializer(many=True, allow_null=True)
    members = ComparisonSerializer(many=True, allow_null=True, help_text="Null for the DMG.")


class AtStakeSerializer(Serializer):
    price = serializers.CharField()
    quote = serializers.CharField()
    loss = Money(allow_null=True, help_text="The most that reaches members, if the CCP tells it.")
    no_bid = Money()
    short_bid = Money()
    winning_bid = Money()


class Suppose(Endpoint):
    @operation("what_if", REVIEWERS, query=WhatIfQuery, answer=OutlookSerializer)
    def get(self, request: Call, case_id: int, **supposed: Any) -> Outlook:
        """See the waterfall with one portfolio's price or loss moved. Nothing is stored"""
        return WhatIf(request.user, case_for(request.user, case_id)).suppose(**supposed)


class Stake(Endpoint):
    @operation("what_is_at_stake", MEMBERS, query=SupposedPrice, answer=AtStakeSerializer)
    def get(self, request: Call, lot_id: int, price: str = "") -> AtStake:
        """See the most that a lot could cost your institution at a winning price"""
        return at_stake(request.user, lot_for(request.user, lot_id), price)
