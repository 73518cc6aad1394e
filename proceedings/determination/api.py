from typing import Any

from rest_framework import serializers

from cases.api import CaseStateSerializer
from cases.models import Case
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import (
    ModelSerializer,
    Moment,
    Money,
    ReasonInput,
    Related,
    Serializer,
    optional_reason,
)
from members.models import ClearingService, Member
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from proceedings.determination import curing, permanence, selectors, services
from proceedings.determination.models import (
    DefaultNotice,
    Ground,
    LatePayment,
    Measure,
    MissedPayment,
)

PROPOSES: dict[str, Any] = {"answer": ProposalSerializer, "status": 201}
TERMS = ("obligation", "amount", "due_at", "receivable", "penalty_percent")


class LatePaymentSerializer(ModelSerializer):
    paid_at = Moment()

    class Meta:
        model = LatePayment
        fields = ("amount", "paid_at", "reference")


class MissedPaymentInput(ModelSerializer):
    service = Related(queryset=ClearingService.objects.all())
    defaulter = Related(queryset=Member.objects.all())
    due_at = Moment()

    class Meta:
        model = MissedPayment
        fields = ("service", "defaulter", *TERMS)


class MissedPaymentSerializer(ModelSerializer):
    outstanding = Money()
    payments = LatePaymentSerializer(many=True)

    class Meta:
        model = MissedPayment
        fields = ("id", *TERMS, "outstanding", "payments")


class PenaltyPeriodSerializer(Serializer):
    first_day = serializers.DateField()
    days = serializers.IntegerField()
    base = Money()


class ArrearSerializer(Serializer):
    missed = MissedPaymentSerializer()
    periods = PenaltyPeriodSerializer(source="charged.periods", many=True)
    penalty = Money(source="charged.penalty")


class MeasureSerializer(ModelSerializer):
    class Meta:
        model = Measure
        fields = ("kind", "details", "taken_at")
        read_only_fields = ("taken_at",)


class DeterminationSerializer(Serializer):
    case = CaseStateSerializer()
    arrears = ArrearSerializer(source="arrears.rows", many=True)
    outstanding = Money(source="arrears.outstanding")
    penalty = Money(source="arrears.penalty")
    measures = MeasureSerializer(source="case.measures", many=True)


class DefaultNoticeSerializer(ModelSerializer):
    text = serializers.CharField(source="sentence")
    reason = serializers.CharField()
    unpaid = serializers.ListField(child=serializers.CharField())
    owed = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = DefaultNotice
        fields = ("case", "issued_at", "ground", "text", "reason", "unpaid", "owed")


class CureInput(Serializer):
    reason = optional_reason()


class PermanentDefaultInput(ReasonInput):
    defaulter = Related(queryset=Member.objects.all())
    services = Related(queryset=ClearingService.objects.all(), many=True)
    ground = serializers.ChoiceField(Ground.choices)


class MissedPayments(Endpoint):
    @operation(
        "record_missed_payment",
        STAFF,
        body=MissedPaymentInput,
        answer=CaseStateSerializer,
        status=201,
    )
    def post(self, request: Call, **values: Any) -> Case:
        """Record a missed payment, which opens a case in operational default or adds to it"""
        return services.record_missed_payment(actor=request.user, **values)


class LatePayments(Endpoint):
    @operation(
        "record_late_payment",
        STAFF,
        body=LatePaymentSerializer,
        answer=LatePaymentSerializer,
        status=201,
    )
    def post(self, request: Call, missed_id: int, **values: Any) -> LatePayment:
        """Record what arrived towards a missed payment"""
        missed = selectors.missed_payment_for(request.user, missed_id)
        return services.record_late_payment(actor=request.user, missed=missed, **values)


class Determinations(Endpoint):
    @operation("list_determinations", OVERSEERS | MEMBERS, answer=CaseStateSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the cases against clearing members

        A member gets those against itself.
        """
        return selectors.defaults_for(request.user)


class Determination(Endpoint):
    @operation("get_determination", OVERSEERS | MEMBERS, answer=DeterminationSerializer)
    def get(self, request: Call, case_id: int) -> dict[str, Any]:
        """Read what a member missed, its penalties so far, and the measures taken"""
        case = selectors.default_for(request.user, case_id)
        return {"case": case, "arrears": selectors.Arrears(case)}


class Measures(Endpoint):
    @operation("take_measure", STAFF, body=MeasureSerializer, answer=MeasureSerializer, status=201)
    def post(self, request: Call, case_id: int, **values: Any) -> Measure:
        """Record a measure of Art. 6"""
        case = selectors.default_for(request.user, case_id)
        return services.take_measure(actor=request.user, case=case, **values)


class Cure(Endpoint):
    @operation("propose_cure", STAFF, body=CureInput, **PROPOSES)
    def post(self, request: Call, case_id: int, reason: str) -> Proposal:
        """Propose to end an operational default as cured"""
        case = selectors.default_for(request.user, case_id)
        return curing.propose_cure(actor=request.user, case=case, reason=reason)


class PermanentDefaults(Endpoint):
    @operation("propose_permanent_default", STAFF, body=PermanentDefaultInput, **PROPOSES)
    def post(self, request: Call, **values: Any) -> Proposal:
        """Propose to find a member in permanent default, in one service or several"""
        return permanence.propose_permanent(actor=request.user, **values)


class Notice(Endpoint):
    @operation("get_default_notice", OVERSEERS | MEMBERS, answer=DefaultNoticeSerializer)
    def get(self, request: Call, case_id: int) -> DefaultNotice:
        """Read the notice of permanent default (Annex 3)"""
        return selectors.notice_for(request.user, case_id)
