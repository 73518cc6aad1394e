from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bidding.api.serializers import Price
from bidding.models import CloseOut
from bidding.settlement import collateral, corrections, selectors, settling, terminating
from bidding.settlement.models import REFERENCE_LENGTH, AwardNotice, Disposal, Step
from bidding.settlement.transfers import trading_centre_file, transfers_file
from cases.api import CaseSerializer
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.forms import YEARS
from groundwork.roles import EVERYONE, MEMBERS, OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import (
    Day,
    ModelSerializer,
    Moment,
    Money,
    Reason,
    ReasonInput,
    RowId,
    Serializer,
)
from members.api import InstitutionSerializer
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from portfolios.models import Quote
from portfolios.selectors import portfolio_for

PROPOSES: dict[str, Any] = {"answer": ProposalSerializer, "status": 201}


class AwardNoticeSerializer(ModelSerializer):
    case = serializers.IntegerField(source="lot.round.case_id")
    portfolio = serializers.CharField(source="lot.portfolio.name")
    member = InstitutionSerializer()
    face_value = Money(allow_null=True)
    winner_delivers = serializers.BooleanField()
    state = serializers.ChoiceField(AwardNotice.State.choices)
    next_step = serializers.ChoiceField(Step.choices, allow_null=True)

    class Meta:
        model = AwardNotice
        fields = (
            *("id", "reference", "case", "lot", "portfolio", "member", "volume", "face_value"),
            *("amount", "winner_delivers", "issued_at", "deadline", "state", "next_step"),
            *("payment_at", "payment_reference", "transfer_at", "transfer_reference"),
            "defaulted_at",
        )


class AwardNoticeQuery(Serializer):
    case = RowId(required=False)
    lot = RowId(required=False)


class AwardTransferInput(Serializer):
    reference = serializers.CharField(
        max_length=REFERENCE_LENGTH, help_text="Of the entry in the payment or clearing system."
    )


class AwardPaymentInput(AwardTransferInput):
    amount = Money(help_text="The sum that moved, with no sign, whichever side paid.")


class AwardDeadlineInput(ReasonInput):
    deadline = Moment()


class TerminationNoticeInput(ReasonInput):
    date = Day()


class TerminationInput(ReasonInput):
    price = Price(help_text="As a bid for the portfolio would be quoted.")
    date = Day(required=False, help_text="By default, today.")
    settlement_date = Day(required=False, help_text="By default, the next business day.")


class CollateralSaleInput(ReasonInput):
    kind = serializers.ChoiceField(collateral.SALES)
    amount = Money(help_text="The money received.")
    volume = RowId(required=False, help_text="In 10,000s of face value. By default, all.")
    date = Day(required=False, help_text="By default, today.")


class DisposalSerializer(ModelSerializer):
    case = CaseSerializer(source="close_out.portfolio.case")
    portfolio = serializers.CharField(source="close_out.portfolio.name")
    product = serializers.CharField(source="close_out.portfolio.product")
    kind = serializers.ChoiceField(CloseOut.Kind.choices, source="close_out.kind")
    volume = serializers.IntegerField(source="close_out.volume")
    quote = serializers.ChoiceField(Quote.choices, source="close_out.portfolio.quote")
    price = Price(allow_null=True)
    amount = Money(source="close_out.amount", help_text="What the CCP gets.")

    class Meta:
        model = Disposal
        fields: tuple[str, ...] = (
            *("id", "case", "portfolio", "product", "kind", "volume", "quote", "price", "amount"),
            *("date", "settlement_date"),
        )


class PublicationSerializer(DisposalSerializer):
    contracts = serializers.SerializerMethodField()

    class Meta(DisposalSerializer.Meta):
        fields = (*DisposalSerializer.Meta.fields, "contracts")

    def get_contracts(self, disposal: Disposal) -> list[dict[str, str]]:
        return list(disposal.close_out.portfolio.positions.values_list("terms", flat=True))


class CalendarQuery(Serializer):
    year = serializers.IntegerField(min_value=YEARS[0], max_value=YEARS[-1], required=False)


class CalendarDayInput(Serializer):
    date = Day()
    is_business_day = serializers.BooleanField()
    reason = Reason()


class UnusualDaySerializer(Serializer):
    date = Day()
    is_business_day = serializers.BooleanField()
    corrected = serializers.BooleanField()


class AwardNotices(Endpoint):
    @operation(
        "list_award_notices",
        OVERSEERS | MEMBERS,
        query=AwardNoticeQuery,
        answer=AwardNoticeSerializer,
        many=True,
    )
    def get(self, request: Call, case: int | None = None, lot: int | None = None) -> Any:
        """List award notices

        A member gets only its own.
        """
        found = selectors.notices_for(request.user)
        found = found.filter(lot__round__case=case) if case else found
        found = found.filter(lot=lot) if lot else found
        selectors.record_look(request.user, found)
        return found


class OneAwardNotice(Endpoint):
    @operation("get_award_notice", OVERSEERS | MEMBERS, answer=AwardNoticeSerializer)
    def get(self, request: Call, notice_id: int) -> AwardNotice:
        """Read an award notice"""
        return selectors.read_notice(request.user, notice_id)


class Payment(Endpoint):
    @operation("record_award_payment", STAFF, body=AwardPaymentInput, answer=AwardNoticeSerializer)
    def post(self, request: Call, notice_id: int, **values: Any) -> AwardNotice:
        """Record an award's payment

        A winner pays before the transfer, and the CCP after it. `next_step` says which is due.
        """
        notice = selectors.notice_for(request.user, notice_id)
        return settling.record_payment(actor=request.user, notice=notice, **values)


class Transfer(Endpoint):
    @operation(
        "record_award_transfer", STAFF, body=AwardTransferInput, answer=AwardNoticeSerializer
    )
    def post(self, request: Call, notice_id: int, reference: str) -> AwardNotice:
        """Record the transfer of an award's positions or bonds"""
        notice = selectors.notice_for(request.user, notice_id)
        return settling.record_transfer(actor=request.user, notice=notice, reference=reference)


class StrikingOut(Endpoint):
    @operation("propose_striking_out", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, notice_id: int, reason: str) -> Proposal:
        """Propose to strike out an award's last record, made in error"""
        notice = selectors.notice_for(request.user, notice_id)
        return settling.propose_striking_out(actor=request.user, notice=notice, reason=reason)


class Deadline(Endpoint):
    @operation("propose_award_deadline", STAFF, body=AwardDeadlineInput, **PROPOSES)
    def post(self, request: Call, notice_id: int, **values: Any) -> Proposal:
        """Propose another deadline for an award

        It must still lie ahead when it is approved. The winner is told.
        """
        notice = selectors.notice_for(request.user, notice_id)
        return settling.propose_deadline(actor=request.user, notice=notice, **values)


class Default(Endpoint):
    @operation("propose_winner_default", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, notice_id: int, reason: str) -> Proposal:
        """Propose to flag an overdue winner as in default

        On approval, its volume can be offered again.
        """
        notice = selectors.notice_for(request.user, notice_id)
        return settling.propose_default(actor=request.user, notice=notice, reason=reason)


class Transfers(Endpoint):
    @operation("download_award_transfers", OVERSEERS, file=True)
    def get(self, request: Call, case_id: int, extension: str) -> HttpResponse:
        """Download a case's transfers as `csv` or `xlsx`"""
        return transfers_file(request.user, case_for(request.user, case_id), extension)


class Trades(Endpoint):
    @operation("download_award_trades", OVERSEERS, file=True)
    def get(self, request: Call, notice_id: int, extension: str) -> HttpResponse:
        """Download an FX award's trades for the trading centre, as `csv` or `xlsx`"""
        return trading_centre_file(selectors.notice_for(request.user, notice_id), extension)


class TerminationNotice(Endpoint):
    @operation("propose_termination_notice", STAFF, body=TerminationNoticeInput, **PROPOSES)
    def post(self, request: Call, portfolio_id: int, **values: Any) -> Proposal:
        """Propose to tell the members the date of a termination or cash settlement"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return terminating.propose_notice(actor=request.user, portfolio=portfolio, **values)


class Termination(Endpoint):
    @operation("propose_termination", STAFF, body=TerminationInput, **PROPOSES)
    def post(self, request: Call, portfolio_id: int, **values: Any) -> Proposal:
        """Propose to terminate what a round left unsold

        Bonds are settled in cash. On approval, the members are told and the price is published.
        """
        portfolio = portfolio_for(request.user, portfolio_id)
        return terminating.propose_termination(actor=request.user, portfolio=portfolio, **values)


class CollateralSales(Endpoint):
    @operation("propose_collateral_sale", STAFF, body=CollateralSaleInput, **PROPOSES)
    def post(self, request: Call, portfolio_id: int, **values: Any) -> Proposal:
        """Propose to record collateral as sold outright or redeemed"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return collateral.propose_sale(actor=request.user, portfolio=portfolio, **values)


class CollateralReturn(Endpoint):
    @operation("propose_collateral_return", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, portfolio_id: int, reason: str) -> Proposal:
        """Propose to return collateral that is not needed"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return collateral.propose_return(actor=request.user, portfolio=portfolio, reason=reason)


class CloseOuts(Endpoint):
    @operation("list_close_outs", REVIEWERS, answer=DisposalSerializer, many=True)
    def get(self, request: Call, portfolio_id: int) -> Any:
        """List what left a portfolio without an auction"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return selectors.disposals().filter(close_out__portfolio=portfolio)


class Publications(Endpoint):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(
        operation_id="list_publications",
        summary="List the terminations and cash settlements that are published to the market",
        responses=DisposalSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        return Response(DisposalSerializer(selectors.publications(), many=True).data)


class OnePublication(Endpoint):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(
        operation_id="get_publication",
        summary="Read a published termination or cash settlement, with its contracts",
        responses=PublicationSerializer,
    )
    def get(self, request: Request, publication_id: int) -> Response:
        found = get_object_or_404(selectors.publications(), pk=publication_id)
        return Response(PublicationSerializer(found).data)


class Calendar(Endpoint):
    @operation(
        "list_unusual_days", EVERYONE, query=CalendarQuery, answer=UnusualDaySerializer, many=True
    )
    def get(self, request: Call, year: int | None = None) -> Any:
        """List a year's weekday holidays, working weekends and corrected days"""
        return corrections.unusual_days(year or timezone.localdate().year)

    @operation("correct_calendar", STAFF, body=CalendarDayInput)
    def post(self, request: Call, **values: Any) -> None:
        """Make a day a business day, or a holiday"""
        corrections.correct_day(actor=request.user, **values)
