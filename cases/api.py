from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from cases import confidentiality, selectors, services
from cases.models import Case, Survivor
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import DMG, OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import ModelSerializer, ReasonInput, Serializer
from members.api import InstitutionSerializer, ServiceSerializer
from members.models import User


class CaseSerializer(ModelSerializer):
    """What Art. 30 makes public."""

    service = ServiceSerializer()
    defaulter = InstitutionSerializer()

    class Meta:
        model = Case
        fields = ("id", "reference", "service", "defaulter", "default_date")


class CaseInput(ModelSerializer):
    class Meta:
        model = Case
        fields = ("service", "defaulter", "default_date")
        validators = ()


class ResourcesSerializer(ModelSerializer):
    class Meta:
        model = Case
        fields = Case.RESOURCES


class SurvivorSerializer(ModelSerializer):
    member = InstitutionSerializer()

    class Meta:
        model = Survivor
        fields = ("member", "fund", "supplementary")


class TermsSerializer(Serializer):
    terms = serializers.ListField(child=serializers.CharField())
    accepted = serializers.BooleanField()


class SeatSerializer(Serializer):
    id = serializers.IntegerField(source="person.pk")
    name = serializers.CharField(source="person")
    employer = serializers.CharField(source="person.employer")
    undertaken_at = serializers.DateTimeField(source="undertaking.given_at", allow_null=True)
    recused_at = serializers.DateTimeField(source="recusal.recused_at", allow_null=True)


def terms_of(user: User, case: Case) -> dict[str, Any]:
    accepted = confidentiality.has_undertaken(user, case.pk)
    return {"terms": confidentiality.terms_for(user), "accepted": accepted}


class Cases(Endpoint):
    @operation("list_cases", REVIEWERS, answer=CaseSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the cases"""
        return selectors.cases_for(request.user)

    @operation("open_case", STAFF, body=CaseInput, answer=CaseSerializer, status=201)
    def post(self, request: Call, **values: Any) -> Case:
        """Open a case, which freezes the members' contributions"""
        return services.open_case(actor=request.user, **values)


class OneCase(Endpoint):
    @operation("get_case", REVIEWERS, answer=CaseSerializer)
    def get(self, request: Call, case_id: int) -> Case:
        """Read a case"""
        return selectors.case_for(request.user, case_id)


class Resources(Endpoint):
    @operation("get_resources", OVERSEERS, answer=ResourcesSerializer)
    def get(self, request: Call, case_id: int) -> Case:
        """Read the defaulter's and the CCP's resources"""
        return selectors.case_for(request.user, case_id)

    @operation("record_resources", STAFF, body=ResourcesSerializer, answer=ResourcesSerializer)
    def patch(self, request: Call, case_id: int, **amounts: Any) -> Case:
        """Record the defaulter's and the CCP's resources"""
        case = selectors.case_for(request.user, case_id)
        return services.record_resources(actor=request.user, case=case, **amounts)


class Survivors(Endpoint):
    @operation("list_survivors", OVERSEERS, answer=SurvivorSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List the contributions that the case froze"""
        return selectors.case_for(request.user, case_id).survivors.select_related("member")


class Discard(Endpoint):
    @operation("discard_case", STAFF, body=ReasonInput)
    def post(self, request: Call, case_id: int, reason: str) -> None:
        """Discard a case that was opened in error"""
        case = selectors.case_for(request.user, case_id)
        services.discard_case(actor=request.user, case=case, reason=reason)


class Undertaking(Endpoint):
    @operation("get_undertaking", DMG, answer=TermsSerializer)
    def get(self, request: Call, case_id: int) -> dict[str, Any]:
        """Read the DMG's confidentiality terms"""
        return terms_of(request.user, selectors.case_for(request.user, case_id))

    @operation("give_undertaking", DMG, answer=TermsSerializer)
    def post(self, request: Call, case_id: int) -> dict[str, Any]:
        """Accept the DMG's confidentiality terms"""
        case = selectors.case_for(request.user, case_id)
        confidentiality.give_undertaking(actor=request.user, case=case)
        return terms_of(request.user, case)


class Seats(Endpoint):
    @operation("list_dmg", OVERSEERS, answer=SeatSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List the DMG with their employers, undertakings and recusals"""
        return confidentiality.dmg_seats(selectors.case_for(request.user, case_id))


class Recusal(Endpoint):
    @operation("recuse", STAFF, body=ReasonInput)
    def post(self, request: Call, case_id: int, user_id: int, reason: str) -> None:
        """Recuse a member of the DMG from a case"""
        confidentiality.recuse(
            actor=request.user,
            case=selectors.case_for(request.user, case_id),
            person=get_object_or_404(User, pk=user_id),
            reason=reason,
        )
