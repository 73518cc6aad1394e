from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from groundwork.api import Call, Endpoint, operation
from groundwork.roles import OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer
from members.models import User
from members.signin import lockout, staffing
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class CcpAccountSerializer(ModelSerializer):
    is_locked = serializers.BooleanField()

    class Meta:
        model = User
        fields = ("id", "username", "role", *staffing.DETAILS, "is_active", "is_locked")


class CcpAccountDetails(ModelSerializer):
    class Meta:
        model = User
        fields: tuple[str, ...] = staffing.DETAILS


class CcpAccountInput(CcpAccountDetails):
    role = serializers.ChoiceField(staffing.ROLES)

    class Meta(CcpAccountDetails.Meta):
        fields = ("username", "role", *staffing.DETAILS)


class Accounts(Endpoint):
    @operation("list_accounts", OVERSEERS, answer=CcpAccountSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the accounts of staff, the DMG and auditors"""
        return lockout.with_locks(staffing.accounts())

    @operation(
        "propose_account", STAFF, body=CcpAccountInput, answer=ProposalSerializer, status=201
    )
    def post(self, request: Call, **values: str) -> Proposal:
        """Propose an account for an officer, a member of the DMG or an auditor"""
        return staffing.propose_opening(actor=request.user, **values)


class OneAccount(Endpoint):
    @operation(
        "propose_account_change",
        STAFF,
        body=CcpAccountDetails,
        answer=ProposalSerializer,
        status=201,
    )
    def patch(self, request: Call, account_id: int, **details: str) -> Proposal:
        """Propose a change of name, address or employer"""
        user = get_object_or_404(staffing.accounts(), pk=account_id)
        return staffing.propose_amendment(actor=request.user, user=user, **details)


class AccountStep(Endpoint):
    @operation("propose_account_step", STAFF, answer=ProposalSerializer, status=201)
    def post(self, request: Call, account_id: int, account_step: str) -> Proposal:
        """Propose to suspend, reinstate, unlock or reset an account

        The step is `suspend`, `reinstate`, `unlock` or `reset`.
        """
        user = get_object_or_404(staffing.accounts(), pk=account_id)
        if account_step not in staffing.STEPS:
            raise Http404
        return staffing.propose_step(actor=request.user, user=user, step=account_step)
