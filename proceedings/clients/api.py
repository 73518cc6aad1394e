from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from bidding.api.serializers import Price
from bidding.models import Lot, Phase
from cases.models import Case
from groundwork.api import Call, Endpoint, operation
from groundwork.refusals import Invalid
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Money, Reason, Serializer
from members.api import InstitutionSerializer, ServiceSerializer
from oversight.approvals import CHIEF_OPERATORS
from proceedings.clients import applying, confirming, results, selectors
from proceedings.clients.models import Application

READERS = MEMBERS | OVERSEERS


class AssistedCaseSerializer(ModelSerializer):
    service = ServiceSerializer()
    applicant = InstitutionSerializer(source="defaulter")

    class Meta:
        model = Case
        fields = (
            *("id", "reference", "kind", "service", "applicant", "party"),
            *("default_date", "closed_at"),
        )


class ApplicationSerializer(ModelSerializer):
    form = serializers.IntegerField(source="paper_id")
    reserve = Price(allow_null=True)

    class Meta:
        model = Application
        fields = (
            *("id", "form", "measure", "received_at", "opens_at", "closes_at", "reserve"),
            *("transfer_date", "outcome", "note"),
        )


class AssistedLotSerializer(Serializer):
    id = serializers.IntegerField()
    portfolio = serializers.CharField()
    round = serializers.CharField()
    phase = serializers.ChoiceField(Phase.choices, source="round.phase")
    opens_at = serializers.DateTimeField(source="round.opens_at")
    closes_at = serializers.DateTimeField(source="round.closes_at")
    outcome = serializers.ChoiceField(Lot.Outcome.choices, allow_blank=True)


class AssistanceSerializer(Serializer):
    case = AssistedCaseSerializer()
    applications = ApplicationSerializer(many=True)
    lots = AssistedLotSerializer(many=True)
    loss = Money(help_text="On what is sold or closed out. The applicant bears it.")
    collateral_proceeds = Money()


class ResultSaleSerializer(Serializer):
    member = InstitutionSerializer()
    price = Price()
    volume = serializers.IntegerField()
    amount = Money(help_text="What the winner pays. It is negative if the winner is paid.")


class LotResultSerializer(Serializer):
    key = serializers.CharField()
    sales = ResultSaleSerializer(many=True)


class FollowedLotSerializer(Serializer):
    lot = AssistedLotSerializer()
    answer = serializers.ChoiceField(confirming.Answer.choices, allow_null=True)
    due_at = serializers.DateTimeField(allow_null=True)
    results = LotResultSerializer(
        many=True, help_text="For the applicant: what it may confirm, and later what was sold."
    )


class ApplicationOutcomeInput(Serializer):
    outcome = serializers.ChoiceField(Application.Outcome.choices)
    note = Reason()


class ConfirmationInput(Serializer):
    agrees = serializers.BooleanField()
    result = serializers.RegexField(
        r"\A[0-9a-f]{16}\Z", required=False, help_text="The `key` of the result that you agree to."
    )


class AssistedCases(Endpoint):
    @operation("list_assisted_cases", READERS, answer=AssistedCaseSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the defaults in which the CCP assists an applicant

        A member gets those in which it is the applicant. They are opened by forms.
        """
        return selectors.assisted_cases(request.user)


class OneAssistedCase(Endpoint):
    @operation("get_assisted_case", READERS, answer=AssistanceSerializer)
    def get(self, request: Call, case_id: int) -> dict[str, Any]:
        """Read such a case, with its applications, lots and loss"""
        case = selectors.assisted_case(request.user, case_id)
        return {
            "case": case,
            "applications": case.applications.all(),
            "lots": selectors.assisted_lots(request.user).filter(round__case=case),
            **vars(results.balance_of(case)),
        }


class ApplicationOutcome(Endpoint):
    @operation(
        "record_application_outcome",
        STAFF,
        body=ApplicationOutcomeInput,
        answer=ApplicationSerializer,
    )
    def post(self, request: Call, application_id: int, **values: str) -> Application:
        """Record whether a measure was carried out"""
        found = selectors.application_for(request.user, application_id)
        return applying.record_outcome(actor=request.user, application=found, **values)


class LotResult(Endpoint):
    @operation("get_lot_result", READERS, answer=FollowedLotSerializer)
    def get(self, request: Call, lot_id: int) -> results.Followed:
        """Read the result of a lot that is auctioned for an applicant, and its answer"""
        return results.follow(request.user, selectors.assisted_lot(request.user, lot_id))

    @operation(
        "confirm_lot_result", CHIEF_OPERATORS, body=ConfirmationInput, answer=FollowedLotSerializer
    )
    def post(
        self, request: Call, lot_id: int, agrees: bool, result: str | None = None
    ) -> results.Followed:
        """Agree or disagree with the result, as the applicant"""
        lot = selectors.assisted_lot(request.user, lot_id)
        if agrees != bool(result):
            text = _("Name a result if you agree, and none if you disagree.")
            raise Invalid("invalid", text, field="result")
        confirming.confirm(actor=request.user, lot=lot, result=result)
        return results.follow(request.user, lot)
