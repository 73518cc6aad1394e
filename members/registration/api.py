from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from groundwork.api import Call, Endpoint, operation
from groundwork.pages import download
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Money, RowId, Serializer, Table
from members.models import ApiToken, Member, User
from members.registration import fields, importing, institution
from members.registration.models import RosterImport
from oversight.api import ProposalSerializer
from oversight.approvals import CHIEF_OPERATORS
from oversight.models import Proposal


class ColleagueSerializer(ModelSerializer):
    is_locked = serializers.BooleanField()

    class Meta:
        model = User
        fields = (
            "id",
            "username",
            "name",
            "email",
            "role",
            "certificate",
            "is_active",
            "is_locked",
        )


class ColleagueInput(Serializer):
    role = serializers.ChoiceField(institution.MANAGED_ROLES)
    username = serializers.CharField(validators=fields.operator_id().validators)
    name = serializers.CharField(max_length=200, validators=[fields.one_line])
    email = serializers.EmailField(max_length=254)
    certificate = serializers.CharField(
        validators=fields.certificate().validators, default="", allow_blank=True
    )


class ColleagueChangeInput(Serializer):
    action = serializers.ChoiceField(
        institution.Action.choices, help_text="`details` takes a new name, email or certificate."
    )
    name = serializers.CharField(max_length=200, validators=[fields.one_line], required=False)
    email = serializers.EmailField(max_length=254, required=False)
    certificate = serializers.CharField(validators=fields.certificate().validators, required=False)


class TokenProposalInput(ModelSerializer):
    owner = RowId(help_text="The `id` of the person whom it acts as.")

    class Meta:
        model = ApiToken
        fields = ("owner", "label")


class BidControlsSerializer(Serializer):
    trader_limit = Money(allow_null=True)
    confirms_bids = serializers.BooleanField()


class RosterInput(Serializer):
    file = Table()


class RosterImportSerializer(ModelSerializer):
    changes = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = RosterImport
        fields = ("id", "changes", "warnings", "uploaded_at", "applied_at")


def _proposes(name: str, body: type[Serializer]) -> Any:
    return operation(name, CHIEF_OPERATORS, body=body, answer=ProposalSerializer, status=201)


class People(Endpoint):
    @operation("list_colleagues", CHIEF_OPERATORS, answer=ColleagueSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List your institution's people"""
        return institution.people_of(request.user)

    @_proposes("propose_colleague", ColleagueInput)
    def post(self, request: Call, **values: str) -> Proposal:
        """Propose an account for a trader or viewer"""
        return institution.propose_person(actor=request.user, **values)


class OnePerson(Endpoint):
    @_proposes("propose_colleague_change", ColleagueChangeInput)
    def post(self, request: Call, person_id: int, **values: str) -> Proposal:
        """Propose a change to a trader's or viewer's account"""
        person = get_object_or_404(institution.people_of(request.user), pk=person_id)
        return institution.propose_change(actor=request.user, person=person, **values)


class TokenProposals(Endpoint):
    @_proposes("propose_token", TokenProposalInput)
    def post(self, request: Call, owner: int, label: str) -> Proposal:
        """Propose an API token for one of your institution's people"""
        person = get_object_or_404(institution.people_of(request.user), pk=owner)
        return institution.propose_token(actor=request.user, owner=person, label=label)


class Controls(Endpoint):
    @operation("get_bid_controls", MEMBERS, answer=BidControlsSerializer)
    def get(self, request: Call) -> Member:
        """Read your institution's controls on bids"""
        return request.user.institution

    @_proposes("propose_bid_controls", BidControlsSerializer)
    def post(self, request: Call, **values: Any) -> Proposal:
        """Propose the limit on traders' bids, and whether a second person confirms each"""
        return institution.propose_controls(actor=request.user, **values)


class RosterTemplate(Endpoint):
    @operation("get_roster_file", OVERSEERS, file=True)
    def get(self, request: Call, extension: str) -> HttpResponse:
        """Download the roster, in the layout that the import reads"""
        return download(importing.template(extension), f"roster.{extension}")


class RosterImports(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("preview_roster", STAFF, body=RosterInput, answer=RosterImportSerializer, status=201)
    def post(self, request: Call, file: bytes) -> RosterImport:
        """Read a roster file and say what it would change"""
        return importing.preview(actor=request.user, file=file)


class RosterApplication(Endpoint):
    @operation("apply_roster", STAFF, answer=RosterImportSerializer)
    def post(self, request: Call, import_id: int) -> RosterImport:
        """Make the changes that were previewed"""
        previewed = get_object_or_404(RosterImport, pk=import_id)
        return importing.apply(actor=request.user, previewed=previewed)
