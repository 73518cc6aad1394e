from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cases import confidentiality, opening, postponing, selectors, services
from cases.models import Announcement, Case, Deadline, Survivor
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import DMG, MEMBERS, OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import ModelSerializer, Moment, ReasonInput, RowId, Serializer
from members.api import InstitutionSerializer, ServiceSerializer
from members.models import User
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class CaseSerializer(ModelSerializer):
    """What Art. 30 makes public."""

    service = ServiceSerializer()
    defaulter = InstitutionSerializer(source="member_in_default", allow_null=True)

    class Meta:
        model = Case
        fields: tuple[str, ...] = (
            *("id", "reference", "kind", "service", "defaulter", "party", "default_date"),
        )


class CaseStateSerializer(CaseSerializer):
    applicant = InstitutionSerializer(allow_null=True)
    stage = serializers.ChoiceField(Case.Stage.choices)

    class Meta(CaseSerializer.Meta):
        fields = (
            *CaseSerializer.Meta.fields,
            *("applicant", "stage", "permanent_at", "closed_at"),
        )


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


class DeadlineSerializer(ModelSerializer):
    text = serializers.CharField(source="sentence")
    article = serializers.CharField(source="citation")
    member = InstitutionSerializer(allow_null=True)
    missed = serializers.BooleanField(source="is_missed")

    class Meta:
        model = Deadline
        fields = ("id", "case", "code", "text", "article", "member", "due_at", "missed", "link")


class DeadlineQuery(Serializer):
    case = RowId(required=False)


class DeadlineMoveInput(ReasonInput):
    due_at = Moment()


class AnnouncementSerializer(ModelSerializer):
    case = serializers.CharField(source="case.reference")
    text = serializers.CharField(source="sentence")

    class Meta:
        model = Announcement
        fields = ("id", "case", "published_at", "code", "text")


def terms_of(user: User, case: Case) -> dict[str, Any]:
    accepted = confidentiality.has_undertaken(user, case.pk)
    return {"terms": confidentiality.terms_for(user), "accepted": accepted}


class Cases(Endpoint):
    @operation("list_cases", REVIEWERS, answer=CaseStateSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the cases"""
        return selectors.cases_for(request.user)

    @operation("propose_case", STAFF, body=CaseInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, **values: Any) -> Proposal:
        """Propose a case on a permanent default that was determined elsewhere"""
        return opening.propose_case(actor=request.user, **values)


class OneCase(Endpoint):
    @operation("get_case", REVIEWERS, answer=CaseStateSerializer)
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
    @operation("propose_discard", STAFF, body=ReasonInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, case_id: int, reason: str) -> Proposal:
        """Propose to discard a case that was opened in error"""
        case = selectors.case_for(request.user, case_id)
        return opening.propose_discard(actor=request.user, case=case, reason=reason)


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


class Deadlines(Endpoint):
    @operation(
        "list_deadlines",
        OVERSEERS | MEMBERS,
        query=DeadlineQuery,
        answer=DeadlineSerializer,
        many=True,
    )
    def get(self, request: Call, **wanted: int) -> Any:
        """List what is still owed, the earliest first

        A member gets its own deadlines.
        """
        return selectors.deadlines_for(request.user).filter(**wanted)


class DeadlineMove(Endpoint):
    @operation(
        "propose_deadline_move",
        STAFF,
        body=DeadlineMoveInput,
        answer=ProposalSerializer,
        status=201,
    )
    def post(self, request: Call, deadline_id: int, **values: Any) -> Proposal:
        """Propose another time for a deadline, whether or not it was missed"""
        deadline = selectors.deadline_for(request.user, deadline_id)
        return postponing.propose_move(actor=request.user, deadline=deadline, **values)


class Announcements(Endpoint):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(
        operation_id="list_announcements",
        summary="List what the CCP has announced to the market about defaults",
        responses=AnnouncementSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        published = Announcement.objects.select_related("case")
        return Response(AnnouncementSerializer(published, many=True).data)
