from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from bidding import visibility
from bidding.selectors import lot_for
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import ModelSerializer, Money, Serializer, optional_reason
from losses import finality, jobs, selectors
from losses.models import Allocation, AllocationJob, Line
from losses.waterfall import Waterfall, reach_of_best_bids
from oversight.api import ProposalSerializer
from oversight.models import Proposal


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
    returned = serializers.DictField(child=Money(), help_text="Left to each client (Art. 16).")
    replaced = serializers.BooleanField()
    final = serializers.BooleanField()
    correction = serializers.BooleanField(help_text="An earlier version is final.")

    class Meta:
        model = Allocation
        fields = (
            *("id", "case", "version", "provisional", "replaced", "estimated", "made_at"),
            *("rulebook", "rulebook_version", "total_loss", "uncovered", "tiers"),
            *("final", "correction", "returned"),
        )


class LineSerializer(ModelSerializer):
    class Meta:
        model = Line
        fields = ("tier", "payer", "portfolio", "step", "amount")


class FinalityInput(Serializer):
    reason = optional_reason()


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

    @operation("start_allocation", STAFF, answer=JobSerializer, status=201)
    def post(self, request: Call, case_id: int) -> AllocationJob:
        """Allocate the loss of a case in which no lot has been decided"""
        return jobs.start(actor=request.user, case=case_for(request.user, case_id))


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


class MakeFinal(Endpoint):
    @operation("propose_finality", STAFF, body=FinalityInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, allocation_id: int, reason: str) -> Proposal:
        """Propose to make an allocation final. A correction needs a reason"""
        allocation = selectors.allocation_for(request.user, allocation_id)
        return finality.propose_final(actor=request.user, allocation=allocation, reason=reason)
