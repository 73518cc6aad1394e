from typing import Any

from rest_framework import serializers

from groundwork.api import Call, Endpoint, operation
from groundwork.roles import AUDITORS, OVERSEERS
from groundwork.serializers import ModelSerializer, RowId, Serializer, optional_reason
from oversight import approvals, selectors
from oversight.approvals import APPROVERS
from oversight.models import AuditEntry, Proposal


class ProposalSerializer(ModelSerializer):
    text = serializers.CharField(source="sentence")
    case = serializers.IntegerField(source="case_id", allow_null=True)
    proposer = serializers.CharField(source="proposer.username")
    decider = serializers.CharField(source="decider.username", allow_null=True)

    class Meta:
        model = Proposal
        fields = (
            *("id", "code", "text", "data", "case", "reason", "proposer", "proposed_at"),
            *("state", "decider", "decided_at", "answer"),
        )


class ProposalQuery(Serializer):
    state = serializers.ChoiceField(Proposal.State.choices, required=False)


class RejectionInput(Serializer):
    reason = optional_reason()


class AuditEntrySerializer(ModelSerializer):
    text = serializers.CharField(source="sentence")
    case = serializers.IntegerField(source="case_id", allow_null=True)
    actor = serializers.CharField(source="actor.username", allow_null=True)

    class Meta:
        model = AuditEntry
        fields = ("id", "at", "kind", "code", "text", "data", "actor", "case")


class TrailQuery(Serializer):
    case = RowId(required=False)
    kind = serializers.ChoiceField(AuditEntry.Kind.choices, required=False)
    actor = serializers.CharField(required=False)


class Proposals(Endpoint):
    @operation(
        "list_proposals",
        OVERSEERS | APPROVERS,
        query=ProposalQuery,
        answer=ProposalSerializer,
        many=True,
    )
    def get(self, request: Call, **wanted: str) -> Any:
        """List proposals"""
        return selectors.proposals_for(request.user).filter(**wanted)


class OneProposal(Endpoint):
    @operation("get_proposal", OVERSEERS | APPROVERS, answer=ProposalSerializer)
    def get(self, request: Call, proposal_id: int) -> Proposal:
        """Read a proposal"""
        return selectors.proposal_for(request.user, proposal_id)


class Approval(Endpoint):
    @operation("approve_proposal", APPROVERS, answer=ProposalSerializer)
    def post(self, request: Call, proposal_id: int) -> Proposal:
        """Approve a colleague's proposal, which carries it out"""
        proposal = selectors.proposal_for(request.user, proposal_id)
        return approvals.approve(proposal=proposal, actor=request.user)


class Rejection(Endpoint):
    @operation("reject_proposal", APPROVERS, body=RejectionInput, answer=ProposalSerializer)
    def post(self, request: Call, proposal_id: int, reason: str) -> Proposal:
        """Reject a colleague's proposal with a reason, or withdraw your own"""
        proposal = selectors.proposal_for(request.user, proposal_id)
        return approvals.reject(proposal=proposal, actor=request.user, reason=reason)


class AuditTrail(Endpoint):
    @operation(
        "list_audit_trail", AUDITORS, query=TrailQuery, answer=AuditEntrySerializer, many=True
    )
    def get(self, request: Call, **wanted: Any) -> Any:
        """Read the audit trail, newest first"""
        return selectors.audit_trail(**wanted)
