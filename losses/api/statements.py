from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from groundwork.api import Call, Endpoint, operation
from groundwork.pages import download
from groundwork.roles import MEMBERS, OVERSEERS
from groundwork.serializers import ModelSerializer, Moment, Money, RowId, Serializer
from losses import selectors
from losses.api.allocations import LineSerializer
from losses.api.calls import CallBalanceSerializer
from losses.models import Statement
from losses.statement_file import statement_workbook
from losses.statements import Reading, read_statement
from members.api import InstitutionSerializer


class StatementSerializer(ModelSerializer):
    member = InstitutionSerializer()
    case = serializers.IntegerField(source="allocation.case_id")
    version = serializers.IntegerField(source="allocation.version")
    provisional = serializers.BooleanField(source="allocation.provisional")
    replaced = serializers.BooleanField()
    final = serializers.BooleanField()
    difference = Money(allow_null=True, help_text="Of a correction, from the last final version.")

    class Meta:
        model = Statement
        fields = (
            *("id", "member", "case", "version", "provisional", "replaced", "charge"),
            *("final", "difference"),
        )


class StandingSerializer(Serializer):
    portfolio = serializers.CharField(allow_null=True, help_text="Null for the loss as a whole.")
    quote = serializers.CharField(help_text="The unit of the prices and the gap.")
    winning_price = serializers.CharField(allow_null=True)
    bid = serializers.CharField(allow_null=True)
    bidder_class = serializers.CharField(allow_null=True, help_text="Null if bids play no part.")
    gap = serializers.CharField(allow_null=True)
    fund_pool = Money(allow_null=True)
    supplementary_pool = Money(allow_null=True)


class ChargeSerializer(Serializer):
    step = serializers.CharField(source="line.step")
    citation = serializers.CharField()
    sentence = serializers.CharField()
    paid_by_all = Money(allow_null=True, help_text="Null where it could give a bid away.")
    total_weight = serializers.CharField(allow_null=True)
    own_weight = serializers.CharField(allow_null=True)


class SectionSerializer(Serializer):
    standing = StandingSerializer()
    risk = serializers.CharField(allow_null=True)
    lines = LineSerializer(many=True)
    explanations = ChargeSerializer(many=True, source="charges", help_text="One for each line.")
    charge = Money()


class AccountHaircutSerializer(Serializer):
    account = serializers.CharField()
    gain = Money()
    amount = Money()


class OwnRepaymentSerializer(Serializer):
    recorded_at = Moment(source="recovery.recorded_at")
    tier = serializers.CharField()
    amount = Money()


class ReadStatementSerializer(Serializer):
    statement = StatementSerializer()
    total_risk = serializers.CharField()
    portfolios = SectionSerializer(many=True, source="sections")
    haircut_by_account = AccountHaircutSerializer(many=True)
    calls = CallBalanceSerializer(many=True, source="balances")
    repayments = OwnRepaymentSerializer(many=True)


class StatementQuery(Serializer):
    allocation = RowId(required=False)


class Statements(Endpoint):
    @operation(
        "list_statements",
        MEMBERS | OVERSEERS,
        query=StatementQuery,
        answer=StatementSerializer,
        many=True,
    )
    def get(self, request: Call, **wanted: int) -> Any:
        """List loss statements, newest first. A member gets its own"""
        return selectors.statements_for(request.user).filter(**wanted)


class OneStatement(Endpoint):
    @operation("get_statement", MEMBERS | OVERSEERS, answer=ReadStatementSerializer)
    def get(self, request: Call, statement_id: int) -> Reading:
        """Read a statement: the class, gap, pools and charges in each portfolio"""
        return read_statement(request.user, statement_id)


class StatementFile(Endpoint):
    @operation("get_statement_file", MEMBERS | OVERSEERS, file=True)
    def get(self, request: Call, statement_id: int) -> HttpResponse:
        """Download a statement as XLSX"""
        return download(*statement_workbook(read_statement(request.user, statement_id)))
