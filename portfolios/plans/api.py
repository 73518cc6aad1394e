from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from groundwork.api import Call, Endpoint, operation
from groundwork.roles import REVIEWERS, STAFF
from groundwork.serializers import (
    Day,
    ModelSerializer,
    Money,
    Reason,
    ReasonInput,
    Related,
    Serializer,
    Table,
    optional_reason,
)
from members.models import Member
from portfolios.api import LoadedSerializer
from portfolios.models import Hedge, Plan
from portfolios.plans import dividing, hedging, services
from portfolios.selectors import hedge_for, plan_for, portfolio_for
from portfolios.services import Loaded


class HedgeSerializer(ModelSerializer):
    class Meta:
        model = Hedge
        fields = ("id", "agent", "cost", "position_count")


class PlanSerializer(ModelSerializer):
    hedges = HedgeSerializer(many=True)

    class Meta:
        model = Plan
        fields = (
            *("id", "portfolio", "kind", "reason", "terms", "parts", "state"),
            *("proposed_at", "decided_at", "answer", "hedges"),
        )


class SplitInput(Serializer):
    method = serializers.ChoiceField(dividing.Method.choices)
    field = serializers.CharField(required=False, max_length=40, help_text="For `field`.")
    count = serializers.IntegerField(
        required=False, min_value=2, max_value=dividing.MOST_PARTS, help_text="For `slices`."
    )
    groups = serializers.CharField(
        required=False,
        max_length=dividing.GROUPS_LENGTH,
        help_text="For `hand`: a line such as `1-4, 7` for each part. The rest make one more.",
    )
    reason = Reason()


class PartInput(Serializer):
    value = Money()
    risk = Money()
    settled_value = Money()
    costs = Money(required=False, help_text="Shared by risk, if left out for every part.")


class PlanApprovalInput(Serializer):
    parts = PartInput(
        many=True, required=False, help_text="In the plan's order. Equal slices take none."
    )


class PlanRejectionInput(Serializer):
    reason = optional_reason()


class HedgeInput(Serializer):
    file = Table()
    agent = Related(queryset=Member.objects.all(), help_text="The member that made the trades.")
    cost = Money()
    value = Money(help_text="Of the whole portfolio, with the hedge in it.")
    risk = Money()
    as_of = Day(required=False)


class Plans(Endpoint):
    @operation("list_plans", REVIEWERS, answer=PlanSerializer, many=True)
    def get(self, request: Call, portfolio_id: int) -> Any:
        """List a portfolio's splitting and hedging plans"""
        return portfolio_for(request.user, portfolio_id).plans.prefetch_related("hedges")


class SplittingPlans(Endpoint):
    @operation(
        "propose_split", services.PLANNERS, body=SplitInput, answer=PlanSerializer, status=201
    )
    def post(self, request: Call, portfolio_id: int, **values: Any) -> Plan:
        """Propose to split a portfolio"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return services.propose_split(actor=request.user, portfolio=portfolio, **values)


class HedgingPlans(Endpoint):
    @operation(
        "propose_hedge", services.PLANNERS, body=ReasonInput, answer=PlanSerializer, status=201
    )
    def post(self, request: Call, portfolio_id: int, reason: str) -> Plan:
        """Propose a hedging strategy"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return services.propose_hedge(actor=request.user, portfolio=portfolio, reason=reason)


class OnePlan(Endpoint):
    @operation("get_plan", REVIEWERS, answer=PlanSerializer)
    def get(self, request: Call, plan_id: int) -> Plan:
        """Read a plan"""
        return plan_for(request.user, plan_id)


class Approval(Endpoint):
    @operation("approve_plan", STAFF, body=PlanApprovalInput, answer=PlanSerializer)
    def post(self, request: Call, plan_id: int, **values: Any) -> Plan:
        """Approve someone else's plan

        A split is carried out at once, and cannot be undone.
        """
        plan = plan_for(request.user, plan_id)
        return services.approve_plan(actor=request.user, plan=plan, **values)


class Rejection(Endpoint):
    @operation("reject_plan", services.PLANNERS, body=PlanRejectionInput, answer=PlanSerializer)
    def post(self, request: Call, plan_id: int, reason: str) -> Plan:
        """Reject a plan, or withdraw your own"""
        plan = plan_for(request.user, plan_id)
        return services.reject_plan(actor=request.user, plan=plan, reason=reason)


class Hedges(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("record_hedge", STAFF, body=HedgeInput, answer=LoadedSerializer, status=201)
    def post(self, request: Call, plan_id: int, **values: Any) -> Loaded:
        """Add trades made under an approved hedging plan to its portfolio"""
        plan = plan_for(request.user, plan_id)
        return hedging.record_hedge(actor=request.user, plan=plan, **values)


class OneHedge(Endpoint):
    @operation("remove_hedge", STAFF)
    def delete(self, request: Call, hedge_id: int) -> None:
        """Take out a hedge that was recorded in error"""
        hedging.remove_hedge(actor=request.user, hedge=hedge_for(request.user, hedge_id))
