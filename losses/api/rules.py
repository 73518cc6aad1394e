from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.pages import download
from groundwork.roles import OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Reason, Serializer, Table
from losses import rules
from losses.input_tables import InputTable
from losses.inputs import rules_of
from losses.models import CaseRules, ServiceRules
from members.models import ClearingService
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from rulebooks.losses import RULEBOOKS, Rulebook


class DeclaredInputSerializer(Serializer):
    key = serializers.CharField()
    kind = serializers.CharField()
    description = serializers.CharField(source="label")
    choices = serializers.ListField(child=serializers.CharField())


class RulebookSerializer(Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    case_inputs = DeclaredInputSerializer(many=True)
    member_inputs = DeclaredInputSerializer(many=True)
    portfolio_inputs = DeclaredInputSerializer(many=True)


class RulebookChoice(Serializer):
    rulebook = serializers.ChoiceField(list(RULEBOOKS))
    tells_cover = serializers.BooleanField(
        default=False, help_text="Tell bidders the price from which members pay."
    )


class CaseRulebookChoice(RulebookChoice):
    reason = Reason()


class CaseRulesSerializer(ModelSerializer):
    class Meta:
        model = CaseRules
        fields = ("rulebook", "tells_cover", "case_inputs", "member_inputs", "portfolio_inputs")


class RulebookInputs(Serializer):
    figures = serializers.DictField(required=False, help_text="The case's own, by key.")
    members = serializers.DictField(
        child=serializers.DictField(), required=False, help_text="By account number, then key."
    )
    portfolios = serializers.DictField(
        child=serializers.DictField(), required=False, help_text="By name, then key."
    )


class InputsFile(Serializer):
    file = Table()


class Rulebooks(Endpoint):
    @operation("list_rulebooks", OVERSEERS, answer=RulebookSerializer, many=True)
    def get(self, request: Call) -> list[Rulebook]:
        """List the rulebooks, each with the inputs that it takes"""
        return list(RULEBOOKS.values())


class OfService(Endpoint):
    @operation("get_service_rulebook", OVERSEERS, answer=RulebookChoice)
    def get(self, request: Call, service_id: int) -> ServiceRules:
        """Read the rulebook with which a service's new cases start"""
        return rules.choice_of(get_object_or_404(ClearingService, pk=service_id))

    @operation(
        "propose_service_rulebook",
        STAFF,
        body=RulebookChoice,
        answer=ProposalSerializer,
        status=201,
    )
    def post(self, request: Call, service_id: int, **choice: Any) -> Proposal:
        """Propose the rulebook for a service's new cases"""
        service = get_object_or_404(ClearingService, pk=service_id)
        return rules.propose_for_service(actor=request.user, service=service, **choice)


class OfCase(Endpoint):
    @operation("get_case_rulebook", OVERSEERS, answer=CaseRulesSerializer)
    def get(self, request: Call, case_id: int) -> CaseRules:
        """Read a case's rulebook and its inputs"""
        return rules_of(case_for(request.user, case_id))

    @operation(
        "propose_case_rulebook",
        STAFF,
        body=CaseRulebookChoice,
        answer=ProposalSerializer,
        status=201,
    )
    def post(self, request: Call, case_id: int, **choice: Any) -> Proposal:
        """Propose to change a case's rulebook. Another one starts with no inputs"""
        case = case_for(request.user, case_id)
        return rules.propose_for_case(actor=request.user, case=case, **choice)


class Inputs(Endpoint):
    @operation("enter_rulebook_inputs", STAFF, body=RulebookInputs, answer=CaseRulesSerializer)
    def patch(self, request: Call, case_id: int, **given: Any) -> CaseRules:
        """Change some of a case's inputs. Null clears one"""
        return rules.enter_inputs(actor=request.user, case=case_for(request.user, case_id), **given)


class Upload(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("upload_rulebook_inputs", STAFF, body=InputsFile, answer=CaseRulesSerializer)
    def post(self, request: Call, case_id: int, rows: str, file: bytes) -> CaseRules:
        """Upload the inputs of the `members` or the `portfolios`"""
        table = InputTable.or_404(case_for(request.user, case_id), rows)
        given: dict[str, Any] = {rows: table.read(file, field="file")}
        return rules.enter_inputs(actor=request.user, case=table.case, **given)


class Template(Endpoint):
    @operation("get_rulebook_inputs_file", OVERSEERS, file=True)
    def get(self, request: Call, case_id: int, rows: str, extension: str) -> HttpResponse:
        """Download the inputs of the `members` or the `portfolios`, as a table to fill in"""
        return download(*InputTable.or_404(case_for(request.user, case_id), rows).write(extension))
