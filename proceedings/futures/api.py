from typing import Any

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from bidding.settlement.api import PROPOSES
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import (
    Day,
    ModelSerializer,
    Moment,
    Money,
    ReasonInput,
    Related,
    RowId,
    Serializer,
    Table,
    optional_reason,
)
from oversight.approvals import APPROVERS, CHIEF_OPERATORS
from oversight.models import Proposal
from proceedings.forced import downloads
from proceedings.forced.api import PaymentReceivedInput
from proceedings.futures import books, calls, clearing, files, selectors, transferring
from proceedings.futures.models import REFERENCE_LENGTH, DailyStatement, TradingDay, Transfer


class TradingDaySerializer(ModelSerializer):
    class Meta:
        model = TradingDay
        fields: tuple[str, ...] = (
            "id",
            "service",
            "date",
            "calls_due_at",
            "prices",
            "published_at",
        )


class CheckedTradingDaySerializer(TradingDaySerializer):
    doubts = serializers.SerializerMethodField(help_text="With any, publishing needs a reason.")

    class Meta(TradingDaySerializer.Meta):
        fields = (*TradingDaySerializer.Meta.fields, "doubts")

    def get_doubts(self, day: TradingDay) -> list[str]:
        return [] if day.published_at else books.doubts(day)


class DailyStatementSerializer(ModelSerializer):
    day = TradingDaySerializer()
    member = serializers.CharField(source="member.code")
    call = serializers.ChoiceField(DailyStatement.Call.choices)
    outstanding = Money()

    class Meta:
        model = DailyStatement
        fields = (
            *("id", "day", "member", *DailyStatement.FIGURES),
            *("positions", "call", "outstanding", "case"),
        )


class PositionTransferSerializer(ModelSerializer):
    giver = serializers.CharField(source="giver.code")
    taker = serializers.CharField(source="taker.code")

    class Meta:
        model = Transfer
        fields = (
            *("id", "service", "giver", "taker", "ground", "regulator_approval", "client_notice"),
            *("date", "state", "reason", "giver_confirmed_at", "taker_confirmed_at"),
        )


class TransferBooksSerializer(Serializer):
    member = serializers.CharField()
    before = serializers.JSONField(help_text="`positions` by contract, and `trading_margin`.")
    after = serializers.JSONField()


class TradingDayInput(Serializer):
    service = Related(queryset=selectors.services())
    date = Day()
    contracts = Table()
    accounts = Table()
    positions = Table(required=False)
    trades = Table(required=False)
    collateral = Table(required=False)
    calls_due_at = Moment(required=False, help_text="By default, 09:00 on the next business day.")


class DayPublishingInput(Serializer):
    reason = optional_reason()


class DailyStatementQuery(Serializer):
    day = RowId(required=False)


class TransferApplicationInput(Serializer):
    service = Related(queryset=selectors.services())
    taker = serializers.CharField(max_length=32, help_text="The receiving member's account number.")
    ground = serializers.ChoiceField(Transfer.Ground.choices)
    date = Day()
    regulator_approval = serializers.CharField(max_length=REFERENCE_LENGTH, required=False)
    client_notice = serializers.CharField(max_length=REFERENCE_LENGTH, required=False)


class TransferApprovalInput(ReasonInput):
    date = Day()


READERS = OVERSEERS | MEMBERS
TRANSFER: dict[str, Any] = {"answer": PositionTransferSerializer}


class Days(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_trading_days", OVERSEERS, answer=TradingDaySerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the trading days"""
        return selectors.days()

    @operation(
        "upload_trading_day",
        STAFF,
        body=TradingDayInput,
        answer=CheckedTradingDaySerializer,
        status=201,
    )
    def post(self, request: Call, **values: Any) -> TradingDay:
        """Clear a trading day from its files

        The result is a draft, which replaces any other draft of the service.
        """
        return clearing.upload_day(actor=request.user, **values)


class OneDay(Endpoint):
    @operation("get_trading_day", OVERSEERS, answer=CheckedTradingDaySerializer)
    def get(self, request: Call, day_id: int) -> TradingDay:
        """Read a trading day's settlement prices"""
        return selectors.day(day_id)


class Publishing(Endpoint):
    @operation("propose_publishing_day", STAFF, body=DayPublishingInput, **PROPOSES)
    def post(self, request: Call, day_id: int, reason: str) -> Proposal:
        """Propose to publish a day's statements and margin calls"""
        day = selectors.day(day_id)
        return clearing.propose_publishing(actor=request.user, day=day, reason=reason)


class DayInput(Endpoint):
    @operation("get_trading_day_input", OVERSEERS, file=True)
    def get(self, request: Call, day_id: int) -> HttpResponse:
        """Download a day's file for `calculate daily-settlement`"""
        return downloads.for_calculate(selectors.day(day_id).input, "daily-settlement")


class Statements(Endpoint):
    @operation(
        "list_daily_statements",
        READERS,
        query=DailyStatementQuery,
        answer=DailyStatementSerializer,
        many=True,
    )
    def get(self, request: Call, day: int | None = None) -> Any:
        """List daily statements

        A member gets only its own, once they are published.
        """
        found = selectors.statements_for(request.user)
        return found.filter(day=day) if day else found


class OneStatement(Endpoint):
    @operation("get_daily_statement", READERS, answer=DailyStatementSerializer)
    def get(self, request: Call, statement_id: int) -> DailyStatement:
        """Read a daily statement, with its margin call"""
        return selectors.statement_for(request.user, statement_id)


class StatementInput(Endpoint):
    @operation("get_daily_statement_input", READERS, file=True)
    def get(self, request: Call, statement_id: int) -> HttpResponse:
        """Download one member's file for `calculate daily-settlement`"""
        statement = selectors.statement_for(request.user, statement_id)
        return downloads.for_calculate(selectors.own_input(statement), "statement")


class Payments(Endpoint):
    @operation(
        "record_margin_payment", STAFF, body=PaymentReceivedInput, answer=DailyStatementSerializer
    )
    def post(self, request: Call, statement_id: int, **values: Any) -> DailyStatement:
        """Record a payment against a margin call"""
        statement = selectors.statement_for(request.user, statement_id)
        return calls.record_payment(actor=request.user, statement=statement, **values)


class CaseOfCall(Endpoint):
    @operation("open_case_for_margin_call", STAFF, answer=DailyStatementSerializer)
    def post(self, request: Call, statement_id: int) -> DailyStatement:
        """Open a case, in operational default, for an overdue margin call"""
        user = request.user
        calls.open_case(actor=user, statement=selectors.statement_for(user, statement_id))
        return selectors.statement_for(user, statement_id)


class Template(Endpoint):
    @operation("get_futures_template", STAFF, file=True)
    def get(self, request: Call, layout: str, extension: str) -> HttpResponse:
        """Download the template of one of a day's files, by its field's name"""
        return downloads.template(files.LAYOUTS, layout, extension)


class Transfers(Endpoint):
    @operation("list_position_transfers", READERS, many=True, **TRANSFER)
    def get(self, request: Call) -> Any:
        """List position transfers

        A member gets those in which it gives or takes.
        """
        return selectors.transfers_for(request.user)

    @operation(
        "apply_for_position_transfer",
        CHIEF_OPERATORS,
        body=TransferApplicationInput,
        status=201,
        **TRANSFER,
    )
    def post(self, request: Call, **values: Any) -> Transfer:
        """Apply to transfer all your positions to another member"""
        return transferring.apply(actor=request.user, **values)


def _on(request: Call, transfer_id: int) -> dict[str, Any]:
    return {"actor": request.user, "transfer": selectors.transfer_for(request.user, transfer_id)}


class Books(Endpoint):
    @operation("list_transfer_books", READERS, answer=TransferBooksSerializer, many=True)
    def get(self, request: Call, transfer_id: int) -> list[dict[str, Any]]:
        """List the positions and margin before and after a transfer

        A member gets only its own.
        """
        found = selectors.books_for(request.user, selectors.transfer_for(request.user, transfer_id))
        return [{"member": code, **both} for code, both in found.items()]


class Agreement(Endpoint):
    @operation("agree_to_position_transfer", CHIEF_OPERATORS, **TRANSFER)
    def post(self, request: Call, transfer_id: int) -> Transfer:
        """Agree to take the positions"""
        return transferring.agree(**_on(request, transfer_id))


class Approval(Endpoint):
    @operation("propose_position_transfer", STAFF, body=TransferApprovalInput, **PROPOSES)
    def post(self, request: Call, transfer_id: int, **values: Any) -> Proposal:
        """Propose to approve a transfer, and appoint its day"""
        return transferring.propose_approval(**_on(request, transfer_id), **values)


class Stopping(Endpoint):
    @operation("stop_position_transfer", APPROVERS, body=ReasonInput, **TRANSFER)
    def post(self, request: Call, transfer_id: int, reason: str) -> Transfer:
        """Withdraw, decline or refuse a transfer"""
        return transferring.stop(**_on(request, transfer_id), reason=reason)


class Confirmation(Endpoint):
    @operation("confirm_position_transfer", CHIEF_OPERATORS, **TRANSFER)
    def post(self, request: Call, transfer_id: int) -> Transfer:
        """Confirm your figures before and after a transfer, for good"""
        return transferring.confirm(**_on(request, transfer_id))
