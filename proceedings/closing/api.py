from typing import Any

from rest_framework import serializers

from bidding.models import Lot
from cases.api import CaseSerializer, CaseStateSerializer
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Money, Serializer
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from portfolios.models import Portfolio
from proceedings.closing import closing
from proceedings.closing.disclosure import Use, disclosed_case, uses
from proceedings.closing.report import Report
from proceedings.closing.timeline import timeline
from proceedings.determination.api import (
    ArrearSerializer,
    DefaultNoticeSerializer,
    MeasureSerializer,
)
from proceedings.forced.api import OwnPositionSerializer


class MilestoneSerializer(Serializer):
    at = serializers.DateTimeField()
    code = serializers.CharField()
    text = serializers.CharField()


class UnfinishedSerializer(Serializer):
    unfinished = serializers.ListField(child=serializers.CharField())


class ReportedPortfolioSerializer(ModelSerializer):
    class Meta:
        model = Portfolio
        fields = ("name", "account", "status")


class ReportedLotSerializer(ModelSerializer):
    round = serializers.CharField()
    portfolio = serializers.CharField()
    bidders = serializers.IntegerField()

    class Meta:
        model = Lot
        fields = ("round", "portfolio", "bidders", "outcome")


class ReportedTierSerializer(Serializer):
    tier = serializers.CharField()
    capacity = Money()
    used = Money()


class ReportedLossSerializer(Serializer):
    total_loss = Money()
    uncovered = Money()
    tiers = ReportedTierSerializer(many=True)


class CaseReportSerializer(Serializer):
    case = CaseStateSerializer()
    drawn_up_at = serializers.DateTimeField()
    arrears = ArrearSerializer(source="arrears.rows", many=True)
    measures = MeasureSerializer(source="case.measures", many=True)
    notice = DefaultNoticeSerializer(allow_null=True)
    portfolios = ReportedPortfolioSerializer(source="case.portfolios", many=True)
    lots = ReportedLotSerializer(many=True)
    positions = OwnPositionSerializer(many=True, help_text="Of a listed service.")
    loss = ReportedLossSerializer(source="waterfall", allow_null=True)
    timeline = MilestoneSerializer(many=True)


class ResourceUseSerializer(Serializer):
    tier = serializers.CharField()
    extent = serializers.ChoiceField(Use.Extent.choices)
    amount = Money(allow_null=True, help_text="Null where it would give away a member's figure.")


class CaseDisclosureSerializer(Serializer):
    case = CaseSerializer()
    uses = ResourceUseSerializer(many=True)


class Timeline(Endpoint):
    @operation("list_milestones", OVERSEERS, answer=MilestoneSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List a case's milestones, the earliest first"""
        return timeline(case_for(request.user, case_id))


class Close(Endpoint):
    @operation("get_unfinished", OVERSEERS, answer=UnfinishedSerializer)
    def get(self, request: Call, case_id: int) -> dict[str, Any]:
        """Read what holds a case open"""
        return {"unfinished": closing.unfinished(case_for(request.user, case_id))}

    @operation("propose_close", STAFF, answer=ProposalSerializer, status=201)
    def post(self, request: Call, case_id: int) -> Proposal:
        """Propose to close a case"""
        return closing.propose_close(actor=request.user, case=case_for(request.user, case_id))


class CaseReport(Endpoint):
    @operation("get_case_report", OVERSEERS, answer=CaseReportSerializer)
    def get(self, request: Call, case_id: int) -> Report:
        """Read the report to the regulator

        It is a draft until the case is closed.
        """
        return Report(case_for(request.user, case_id))


class Disclosure(Endpoint):
    @operation("get_resources_used", OVERSEERS | MEMBERS, answer=CaseDisclosureSerializer)
    def get(self, request: Call, case_id: int) -> dict[str, Any]:
        """Read which resources a closed case used"""
        case = disclosed_case(request.user, case_id)
        return {"case": case, "uses": uses(case)}
