from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from groundwork.api import Call, Endpoint, operation
from groundwork.roles import EVERYONE, MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, ReasonInput, Serializer
from members import notices, roster, tokens
from members.models import ApiToken, Authority, ClearingService, Contribution, Member, Notice, User
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class ServiceSerializer(ModelSerializer):
    class Meta:
        model = ClearingService
        fields = ("id", "code", "name", "name_zh", "product")


class ContributionSerializer(ModelSerializer):
    class Meta:
        model = Contribution
        fields = ("service", "fund", "supplementary")
        read_only_fields = ("service",)


class InstitutionSerializer(ModelSerializer):
    class Meta:
        model = Member
        fields = ("id", "code", "name", "name_zh")


class MemberSerializer(ModelSerializer):
    contributions = ContributionSerializer(many=True, read_only=True)
    authorities = serializers.ListField(child=serializers.ChoiceField(Authority.choices))

    class Meta:
        model = Member
        fields = (
            *("id", "code", "name", "name_zh", "contributions", "authorities"),
            *("contact_name", "contact_phone", "contact_email"),
        )


class AuthoritiesInput(ReasonInput):
    authorities = serializers.ListField(child=serializers.ChoiceField(Authority.choices))


class TokenSerializer(ModelSerializer):
    owner = serializers.CharField(source="owner.username")
    collected = serializers.SerializerMethodField()

    class Meta:
        model = ApiToken
        fields = ("id", "label", "owner", "created_at", "collected", "revoked_at")

    def get_collected(self, token: ApiToken) -> bool:
        return token.digest is not None


class SecretSerializer(Serializer):
    secret = serializers.CharField()


class NameInput(ModelSerializer):
    class Meta:
        model = Member
        fields = ("name", "name_zh")


class AccountSerializer(ModelSerializer):
    member = MemberSerializer(allow_null=True)

    class Meta:
        model = User
        fields = ("id", "username", "name", "name_zh", "role", "member")


class NoticeSerializer(ModelSerializer):
    text = serializers.CharField(source="sentence")

    class Meta:
        model = Notice
        fields = ("id", "sent_at", "code", "text", "data", "link")


class Me(Endpoint):
    @operation("get_me", EVERYONE, answer=AccountSerializer)
    def get(self, request: Call) -> User:
        """Read your own account"""
        return request.user


class Services(Endpoint):
    @operation("list_services", OVERSEERS, answer=ServiceSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the clearing services"""
        return ClearingService.objects.all()

    @operation("add_service", STAFF, body=ServiceSerializer, answer=ServiceSerializer, status=201)
    def post(self, request: Call, **values: str) -> ClearingService:
        """Add a clearing service"""
        return roster.add_service(actor=request.user, **values)


class Members(Endpoint):
    @operation("list_members", OVERSEERS, answer=MemberSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the members with their contributions"""
        return Member.objects.prefetch_related("contributions")

    @operation("add_member", STAFF, body=InstitutionSerializer, answer=MemberSerializer, status=201)
    def post(self, request: Call, **values: str) -> Member:
        """Add a member"""
        return roster.add_member(actor=request.user, **values)


class OneMember(Endpoint):
    @operation("get_member", OVERSEERS, answer=MemberSerializer)
    def get(self, request: Call, member_id: int) -> Member:
        """Read a member"""
        return get_object_or_404(Member, pk=member_id)

    @operation("rename_member", STAFF, body=NameInput, answer=MemberSerializer)
    def patch(self, request: Call, member_id: int, **names: str) -> Member:
        """Change a member's name"""
        member = get_object_or_404(Member, pk=member_id)
        return roster.amend_member(actor=request.user, member=member, **names)


class Authorities(Endpoint):
    @operation(
        "propose_authorities", STAFF, body=AuthoritiesInput, answer=ProposalSerializer, status=201
    )
    def post(self, request: Call, member_id: int, **values: Any) -> Proposal:
        """Propose a member's post authorities"""
        member = get_object_or_404(Member, pk=member_id)
        return roster.propose_authorities(actor=request.user, member=member, **values)


class OneContribution(Endpoint):
    @operation(
        "set_contribution", STAFF, body=ContributionSerializer, answer=ContributionSerializer
    )
    def put(self, request: Call, member_id: int, service_id: int, **amounts: Any) -> Contribution:
        """Set a member's contribution in a clearing service"""
        return roster.set_contribution(
            actor=request.user,
            member=get_object_or_404(Member, pk=member_id),
            service=get_object_or_404(ClearingService, pk=service_id),
            **amounts,
        )

    @operation("end_contribution", STAFF)
    def delete(self, request: Call, member_id: int, service_id: int) -> None:
        """Take a member out of a clearing service"""
        found = get_object_or_404(Contribution, member=member_id, service=service_id)
        roster.end_contribution(actor=request.user, member=found.member, service=found.service)


class Notices(Endpoint):
    @operation("list_notices", MEMBERS, answer=NoticeSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the CCP's notices to your institution, newest first"""
        return notices.notices_for(request.user)


class Tokens(Endpoint):
    @operation("list_tokens", EVERYONE, answer=TokenSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List your API tokens or, as a chief operator, your institution's"""
        return tokens.tokens_for(request.user)


class OneToken(Endpoint):
    @operation("revoke_token", EVERYONE)
    def delete(self, request: Call, token_id: int) -> None:
        """Revoke an API token"""
        token = get_object_or_404(tokens.tokens_for(request.user), pk=token_id)
        tokens.revoke_token(actor=request.user, token=token)


class TokenSecret(Endpoint):
    @operation("collect_token", MEMBERS, answer=SecretSerializer)
    def post(self, request: Call, token_id: int) -> dict[str, str]:
        """Collect the secret of a token that was approved for you. It is given once"""
        token = get_object_or_404(request.user.tokens, pk=token_id)
        return {"secret": tokens.collect_token(actor=request.user, token=token)}
