from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from cases.selectors import case_for
from groundwork.api import Call as Request
from groundwork.api import Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Moment, Money, RowId, Serializer
from losses import calls
from losses.models import Call, CallKind, Payment
from members.api import InstitutionSerializer
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class CallSerializer(ModelSerializer):
    class Meta:
        model = Call
        fields = ("id", "amount", "due_at")


class CallPaymentSerializer(ModelSerializer):
    class Meta:
        model = Payment
        fields = ("amount", "paid_on", "reference")


class CallBalanceSerializer(Serializer):
    case = serializers.IntegerField(source="case.pk")
    member = InstitutionSerializer()
    kind = serializers.CharField()
    called = Money()
    paid = Money()
    outstanding = Money(help_text="Negative if the CCP owes a refund.")
    due_at = Moment(allow_null=True)
    overdue = serializers.BooleanField()
    calls = CallSerializer(many=True)
    payments = CallPaymentSerializer(many=True)


class CallsQuery(Serializer):
    case = RowId(required=False)


class CallsInput(Serializer):
    kind = serializers.ChoiceField(CallKind.choices)
    due_at = Moment(required=False, help_text="By default, one business day from now.")


class Balances(Endpoint):
    @operation(
        "list_calls", MEMBERS | OVERSEERS, query=CallsQuery, answer=CallBalanceSerializer, many=True
    )
    def get(self, request: Request, **wanted: object) -> list[calls.Balance]:
        """List calls and what has been paid, by member and kind. A member gets its own"""
        if request.user.member_id:
            wanted["member"] = request.user.member_id
        return calls.balances(**wanted)


class MakeCalls(Endpoint):
    @operation("propose_calls", STAFF, body=CallsInput, answer=ProposalSerializer, status=201)
    def post(self, request: Request, case_id: int, **values: Any) -> Proposal:
        """Propose to call what the final allocation took, less earlier calls"""
        case = case_for(request.user, case_id)
        return calls.propose_calls(actor=request.user, case=case, **values)


class Payments(Endpoint):
    @operation(
        "record_call_payment",
        STAFF,
        body=CallPaymentSerializer,
        answer=CallPaymentSerializer,
        status=201,
    )
    def post(self, request: Request, call_id: int, **values: Any) -> Payment:
        """Record a payment towards a member's calls of one kind"""
        call = get_object_or_404(Call, pk=call_id)
        return calls.record_payment(actor=request.user, call=call, **values)
