from typing import Any

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Serializer
from portfolios.api import FileInput
from portfolios.exchange import options, traders
from portfolios.exchange.transfers import hedge_transfer_file
from portfolios.models import TraderId
from portfolios.selectors import hedge_for


class TraderIdSerializer(ModelSerializer):
    class Meta:
        model = TraderId
        fields = ("member", "trader_id")


class BoughtOptionSerializer(Serializer):
    trade_id = serializers.CharField()
    terms = serializers.DictField(child=serializers.CharField())
    exercise = serializers.BooleanField(allow_null=True, help_text="Null until it is decided.")


class TraderIds(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_trader_ids", OVERSEERS, answer=TraderIdSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List the trader ids known in a case"""
        return case_for(request.user, case_id).trader_ids.all()

    @operation("load_trader_ids", STAFF, body=FileInput)
    def post(self, request: Call, case_id: int, file: bytes) -> None:
        """Load trader ids from a file"""
        case = case_for(request.user, case_id)
        traders.record_trader_ids(actor=request.user, case=case, file=file)


class Decisions(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_bought_options", OVERSEERS, answer=BoughtOptionSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List the options that the defaulter bought, with the decision on each"""
        return options.bought_options(case_for(request.user, case_id))

    @operation("load_exercise_decisions", STAFF, body=FileInput)
    def post(self, request: Call, case_id: int, file: bytes) -> None:
        """Load decisions to exercise or forfeit from a file"""
        case = case_for(request.user, case_id)
        options.record_decisions(actor=request.user, case=case, file=file)


class OptionsFile(Endpoint):
    @operation("download_undecided_options", OVERSEERS, file=True)
    def get(self, request: Call, case_id: int, extension: str) -> HttpResponse:
        """Download the undecided options, as a form for the decisions"""
        return options.options_file(case_for(request.user, case_id), extension, decided=False)


class DecisionsFile(Endpoint):
    @operation("download_exercise_decisions", OVERSEERS, file=True)
    def get(self, request: Call, case_id: int, extension: str) -> HttpResponse:
        """Download the exercise decisions for the trading centre"""
        return options.options_file(case_for(request.user, case_id), extension, decided=True)


class HedgeTransfers(Endpoint):
    @operation("download_hedge_transfers", OVERSEERS, file=True)
    def get(self, request: Call, hedge_id: int, extension: str) -> HttpResponse:
        """Download a hedge's position transfers for the trading centre"""
        return hedge_transfer_file(hedge_for(request.user, hedge_id), extension)
