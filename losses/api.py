from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from bidding import visibility
from bidding.selectors import lot_for
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import ModelSerializer, Money, RowId, Serializer
from losses import jobs, selectors
from losses.models import Allocation, AllocationJob, Line, Statement
from losses.waterfall import Waterfall, reach_of_best_bids
from members.api import InstitutionSerializer


class TierSerializer(Serializer):
    tier = serializers.CharField()
    capacity = Money()
    used = Money()


class WaterfallSerializer(Serializer):
    total_loss = Money()
    uncovered = Money()
    tiers = TierSerializer(many=True)


class JobSerializer(ModelSerializer):
    cause = serializers.CharField(source="sentence")
    allocation = serializers.IntegerField(source="allocation.pk", allow_null=True)

    class Meta:
        model = AllocationJob
        fields = ("id", "version", "state", "cause", "error", "queued_at", "allocation")


class AllocationSerializer(ModelSerializer):
    tiers = TierSerializer(many=True)
    replaced = serializers.BooleanField()

    class Meta:
        model = Allocation
        fields = (
            *("id", "case", "version", "provisional", "replaced", "estimated", "made_at"),
            *("rulebook", "rulebook_version", "total_loss", "uncovered", "tiers"),
        )


class LineSerializer(ModelSerializer):
    class Meta:
        model = Line
        fields = ("tier", "payer", "portfolio", "step", "amount")


class StatementSerializer(ModelSerializer):
    member = InstitutionSerializer()
    case = serializers.IntegerField(source="allocation.case_id")
    version = serializers.IntegerField(source="allocation.version")
    provisional = serializers.BooleanField(source="allocation.provisional")
    replaced = serializers.BooleanField()

    class Meta:
        model = Statement
        fields = ("id", "member", "case", "version", "provisional", "replaced", "charge")


class StandingSerializer(Serializer):
    portfolio = serializers.CharField()
    winning_price = Money(allow_null=True)
    bid = Money(allow_null=True)
    bidder_class = serializers.CharField(allow_null=True, help_text="Null if it is not sold.")
    gap = Money(allow_null=True)
    fund_pool = Money()
    supplementary_pool = Money()


class SectionSerializer(Serializer):
    standing = StandingSerializer()
    lines = LineSerializer(many=True)
    charge = Money()


class ReadStatementSerializer(Serializer):
    statement = StatementSerializer()
    portfolios = SectionSerializer(many=True)


class StatementQuery(Serializer):
    allocation = RowId(required=False)


class Reach(Endpoint):
    @operation("get_reach", REVIEWERS, answer=WaterfallSerializer)
    def get(self, request: Call, lot_id: int) -> Waterfall:
        """See how far down the waterfall the round's best bids would reach"""
        lot = lot_for(request.user, lot_id)
        waterfall = reach_of_best_bids(lot)
        visibility.record_look(visibility.SAW_RANKING, request.user, lot)
        return waterfall


class Jobs(Endpoint):
    @operation("list_allocation_jobs", OVERSEERS, answer=JobSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List a case's allocation jobs, newest first"""
        return selectors.jobs_for(request.user).filter(case=case_for(request.user, case_id))


class Retry(Endpoint):
    @operation("retry_allocation_job", STAFF)
    def post(self, request: Call, job_id: int) -> None:
        """Run a failed job again"""
        job = get_object_or_404(selectors.jobs_for(request.user), pk=job_id)
        jobs.retry(actor=request.user, job=job)


class OneAllocation(Endpoint):
    @operation("get_allocation", OVERSEERS, answer=AllocationSerializer)
    def get(self, request: Call, allocation_id: int) -> Allocation:
        """Read an allocation's totals"""
        return selectors.allocation_for(request.user, allocation_id)


class Lines(Endpoint):
    @operation("list_lines", OVERSEERS, answer=LineSerializer, many=True)
    def get(self, request: Call, allocation_id: int) -> Any:
        """List an allocation's lines"""
        return selectors.allocation_for(request.user, allocation_id).lines.all()


class Input(Endpoint):
    @operation("get_allocation_input", OVERSEERS, file=True)
    def get(self, request: Call, allocation_id: int) -> HttpResponse:
        """Download an allocation's input, as a file for `calculate losses`"""
        allocation = selectors.allocation_for(request.user, allocation_id)
        return JsonResponse(selectors.input_of(request.user, allocation))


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
    def get(self, request: Call, statement_id: int) -> dict[str, Any]:
        """Read a statement: the class, gap, pools and charges in each portfolio"""
        statement, sections = selectors.read_statement(request.user, statement_id)
        return {"statement": statement, "portfolios": sections}
