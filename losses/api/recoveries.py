from typing import Any

from django.shortcuts import get_object_or_404

from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer
from losses import recoveries, selectors
from losses.models import Recovery, Repayment
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class RecoveryInput(ModelSerializer):
    class Meta:
        model = Recovery
        fields = ("amount", "expenses", "reference")


class RecoverySerializer(ModelSerializer):
    class Meta:
        model = Recovery
        fields = (
            *("id", "reference", "amount", "expenses"),
            *("to_defaulter", "kept_by_ccp", "recorded_at"),
        )


class RepaymentSerializer(ModelSerializer):
    class Meta:
        model = Repayment
        fields = ("case", "tier", "payer", "amount")


class RecoveryDetailSerializer(RecoverySerializer):
    repayments = RepaymentSerializer(many=True)

    class Meta:
        model = Recovery
        fields = (*RecoverySerializer.Meta.fields, "repayments", "input")


class Recoveries(Endpoint):
    @operation("list_recoveries", OVERSEERS, answer=RecoverySerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List the recoveries from a case's defaulter, in all services"""
        defaulter = case_for(request.user, case_id).defaulter
        return selectors.recoveries_for(request.user).filter(defaulter=defaulter)

    @operation("propose_recovery", STAFF, body=RecoveryInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, case_id: int, **values: Any) -> Proposal:
        """Propose to record a recovery, and to repay those who bore the loss"""
        case = case_for(request.user, case_id)
        return recoveries.propose_recovery(actor=request.user, case=case, **values)


class OneRecovery(Endpoint):
    @operation("get_recovery", OVERSEERS, answer=RecoveryDetailSerializer)
    def get(self, request: Call, recovery_id: int) -> Recovery:
        """Read a recovery, with its repayments and all that they were calculated from"""
        return get_object_or_404(selectors.recoveries_for(request.user), pk=recovery_id)
