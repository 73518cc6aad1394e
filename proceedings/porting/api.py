from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import (
    ModelSerializer,
    Moment,
    Money,
    ReasonInput,
    Related,
    Serializer,
)
from members.api import InstitutionSerializer
from members.models import ClearingService, Member
from members.paperwork.api import ANYONE, KeyQuery, PublicEndpoint
from members.paperwork.strangers import limited
from oversight.api import ProposalSerializer
from oversight.approvals import CHIEF_OPERATORS
from oversight.models import Proposal
from portfolios.api import PortfolioSerializer
from portfolios.models import Portfolio
from portfolios.selectors import portfolio_for
from proceedings.porting import (
    client_list,
    consent,
    funds,
    holdings,
    ledger,
    letters,
    opening,
    outcomes,
    selectors,
)
from proceedings.porting.forms import FUND_FIELDS
from proceedings.porting.models import Client, FundNotification
from proceedings.porting.standing import Book, Standing, general_members

PROPOSES: dict[str, Any] = {"answer": ProposalSerializer, "status": 201}


class GeneralMembershipSerializer(Serializer):
    services = Related(queryset=ClearingService.objects.all(), many=True)


class ClientListInput(Serializer):
    file = serializers.FileField()

    def validate_file(self, file: UploadedFile) -> Any:
        return client_list.list_field().clean(file)


class ClientRowsSerializer(Serializer):
    clients = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))


class PortingClientSerializer(ModelSerializer):
    case = serializers.IntegerField(source="porting_id")
    new_member = InstitutionSerializer(allow_null=True)

    class Meta:
        model = Client
        fields = (
            *("id", "case", *client_list.DETAILS, "defaulting", "state"),
            *("applied_at", "new_member", "consented_at"),
        )


class ListedClientSerializer(ModelSerializer):
    class Meta:
        model = Client
        fields = ("id", "code", "name", "defaulting", "state", *client_list.AMOUNTS)


class ClientMarginSerializer(Serializer):
    client = ListedClientSerializer()
    margin = Money(help_text="In its name by Art. 12, with what it has paid in since.")
    shortfall = Money()


class PortingSerializer(Serializer):
    case = serializers.IntegerField(source="case.pk")
    listed_by = serializers.CharField(source="porting.source", help_text="Empty until then.")
    list_by = Moment()
    account_balance = Money(source="porting.account_balance")
    basis = serializers.CharField(source="margins.basis")
    breaches = serializers.ListField(source="margins.breaches", child=serializers.CharField())
    shortfall = Money(source="margins.shortfall", help_text="Of the account, against transfers.")
    clients = ClientMarginSerializer(source="standings", many=True)


class FundNotificationSerializer(ModelSerializer):
    total = Money(read_only=True)
    due_at = Moment()

    class Meta:
        model = FundNotification
        fields = ("id", *FUND_FIELDS, "total", "due_at", "issued_at", "paid_at", "cancelled_at")
        read_only_fields = ("issued_at", "paid_at", "cancelled_at")


class ClientStandingSerializer(Serializer):
    client = PortingClientSerializer()
    margin = Money()
    shortfall = Money()
    apply_by = Moment(allow_null=True)
    complete_by = Moment(allow_null=True)
    notifications = FundNotificationSerializer(many=True)


class TakeoverSerializer(ClientStandingSerializer):
    portfolios = serializers.SerializerMethodField(help_text="Those that are ported.")

    def get_portfolios(self, standing: Standing) -> list[int]:
        return [portfolio.pk for portfolio in standing.portfolios if standing.client.has_left]


class OwnPortingSerializer(Serializer):
    standing = ClientStandingSerializer()
    reminder = serializers.CharField(help_text="Annex 8.")
    general_members = InstitutionSerializer(many=True)
    returned = Money(allow_null=True, help_text="Once the loss allocation is final (Art. 16).")


class ClientCodeInput(Serializer):
    client = serializers.CharField(max_length=32, help_text="The client's code.")


class ClientCodesInput(Serializer):
    clients = serializers.ListField(child=serializers.CharField(), help_text="Their codes.")


class ClientEmailInput(Serializer):
    email = serializers.EmailField(max_length=254)


class ClientPaymentInput(Serializer):
    paid_at = Moment(required=False)


class PortInput(Serializer):
    all_settled = serializers.BooleanField(
        default=False, help_text="FX: it has no positions cleared but not yet settled (Art. 57)."
    )


class ConsentInput(Serializer):
    agreement = serializers.CharField(max_length=100, help_text="The agreement's reference.")
    interim = serializers.BooleanField(default=False)


class NewMemberInput(Serializer):
    member = serializers.CharField(max_length=32, help_text="Its account number.")


class GeneralMembership(Endpoint):
    @operation("get_general_membership", OVERSEERS, answer=GeneralMembershipSerializer)
    def get(self, request: Call, member_id: int) -> Any:
        """Read in which services a member clears for clients"""
        rows = get_object_or_404(Member, pk=member_id).general_in.select_related("service")
        return {"services": [row.service for row in rows]}

    @operation("set_general_membership", STAFF, body=GeneralMembershipSerializer)
    def put(self, request: Call, member_id: int, services: list[ClearingService]) -> None:
        """Record in which services a member clears for clients"""
        member = get_object_or_404(Member, pk=member_id)
        opening.mark_general(actor=request.user, member=member, services=services)


class CasePorting(Endpoint):
    @operation("get_porting", OVERSEERS | MEMBERS, answer=PortingSerializer)
    def get(self, request: Call, case_id: int) -> Book:
        """Read a case's clients, and what Art. 12 makes of their ledger"""
        return Book(selectors.porting_for(request.user, case_id))

    @operation("begin_porting", STAFF, answer=PortingSerializer, status=201)
    def post(self, request: Call, case_id: int) -> Book:
        """Begin porting, if the defaulter was not recorded as a general clearing member"""
        return Book(opening.begin(actor=request.user, case=case_for(request.user, case_id)))


class Template(Endpoint):
    @operation("get_client_list_template", OVERSEERS | MEMBERS, file=True)
    def get(self, request: Call, extension: str) -> HttpResponse:
        """Download the template of a client list"""
        return client_list.template_file(extension)


class ClientRows(Endpoint):
    parser_classes = [MultiPartParser]

    @operation(
        "read_client_list", CHIEF_OPERATORS, body=ClientListInput, answer=ClientRowsSerializer
    )
    def post(self, request: Call, file: Any) -> Any:
        """Turn a file into the `clients` of the form `client-ledger`. Nothing is stored"""
        return {"clients": file}


class OwnList(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("propose_own_client_list", STAFF, body=ClientListInput, **PROPOSES)
    def post(self, request: Call, case_id: int, file: Any) -> Proposal:
        """Propose the CCP's own list of clients, once the defaulter's is overdue"""
        porting = selectors.porting_for(request.user, case_id)
        return ledger.propose_own_list(actor=request.user, porting=porting, file=file)


class End(Endpoint):
    @operation("propose_end_of_porting", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, case_id: int, reason: str) -> Proposal:
        """Propose to end porting because the defaulter has no clients"""
        porting = selectors.porting_for(request.user, case_id)
        return opening.propose_end(actor=request.user, porting=porting, reason=reason)


class Failure(Endpoint):
    @operation("propose_porting_failure", STAFF, body=ClientCodesInput, **PROPOSES)
    def post(self, request: Call, case_id: int, clients: list[str]) -> Proposal:
        """Propose to send clients that missed a deadline to auction (Art. 16)"""
        porting = selectors.porting_for(request.user, case_id)
        return outcomes.propose_failure(actor=request.user, porting=porting, clients=clients)


class PortfolioClient(Endpoint):
    @operation("name_portfolio_client", STAFF, body=ClientCodeInput, answer=PortfolioSerializer)
    def put(self, request: Call, portfolio_id: int, client: str) -> Portfolio:
        """Name the client whose positions a portfolio holds"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return holdings.name_client(actor=request.user, portfolio=portfolio, client=client)


class Clients(Endpoint):
    @operation(
        "list_porting_clients", OVERSEERS | MEMBERS, answer=PortingClientSerializer, many=True
    )
    def get(self, request: Call) -> Any:
        """List clients of defaulters. A member sees those that have named it"""
        return selectors.clients_for(request.user).order_by("id")


class OneClient(Endpoint):
    @operation("get_porting_client", OVERSEERS | MEMBERS, answer=TakeoverSerializer)
    def get(self, request: Call, client_id: int) -> Standing:
        """Read where a client stands"""
        client = selectors.client_for(request.user, client_id)
        return Book(client.porting).of(client)


class Transfers(Endpoint):
    @operation("get_porting_transfers", OVERSEERS | MEMBERS, file=True)
    def get(self, request: Call, client_id: int, portfolio_id: int, extension: str) -> HttpResponse:
        """Download a ported portfolio's positions, as transfers to the new clearing member"""
        client = selectors.client_for(request.user, client_id)
        return selectors.transfers_of(client, portfolio_id, extension)


class Link(Endpoint):
    @operation("renew_client_link", STAFF, body=ClientEmailInput, answer=PortingClientSerializer)
    def post(self, request: Call, client_id: int, email: str) -> Client:
        """Mail a client a new link, which ends its earlier one"""
        client = selectors.client_for(request.user, client_id)
        return letters.renew_link(actor=request.user, client=client, email=email)


class Funds(Endpoint):
    @operation(
        "send_fund_notification",
        STAFF,
        body=FundNotificationSerializer,
        answer=FundNotificationSerializer,
        status=201,
    )
    def post(self, request: Call, client_id: int, **values: Any) -> FundNotification:
        """Send a client a daily fund notification (Annex 7)"""
        client = selectors.client_for(request.user, client_id)
        return funds.notify_funds(actor=request.user, client=client, **values)


class Payment(Endpoint):
    @operation("record_client_payment", STAFF, body=ClientPaymentInput)
    def post(self, request: Call, notification_id: int, **values: Any) -> None:
        """Record that a fund notification is paid in full"""
        notification = selectors.notification_for(request.user, notification_id)
        funds.record_payment(actor=request.user, notification=notification, **values)


class Cancellation(Endpoint):
    @operation("cancel_fund_notification", STAFF, body=ReasonInput)
    def post(self, request: Call, notification_id: int, reason: str) -> None:
        """Cancel a fund notification that is not paid"""
        notification = selectors.notification_for(request.user, notification_id)
        funds.cancel(actor=request.user, notification=notification, reason=reason)


class Port(Endpoint):
    @operation("propose_porting", STAFF, body=PortInput, **PROPOSES)
    def post(self, request: Call, client_id: int, all_settled: bool) -> Proposal:
        """Propose to port a client, with all its portfolios and its margin"""
        client = selectors.client_for(request.user, client_id)
        return outcomes.propose_port(actor=request.user, client=client, all_settled=all_settled)


class Release(Endpoint):
    @operation("propose_client_release", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, client_id: int, reason: str) -> Proposal:
        """Propose to record that a client has closed its own positions"""
        client = selectors.client_for(request.user, client_id)
        return outcomes.propose_release(actor=request.user, client=client, reason=reason)


class Consent(Endpoint):
    @operation("propose_porting_consent", CHIEF_OPERATORS, body=ConsentInput, **PROPOSES)
    def post(self, request: Call, client_id: int, **values: Any) -> Proposal:
        """Propose to take over a client. Another chief operator approves"""
        client = selectors.client_for(request.user, client_id)
        return consent.propose_consent(actor=request.user, client=client, **values)


class Declining(Endpoint):
    @operation("decline_client", CHIEF_OPERATORS, body=ReasonInput)
    def post(self, request: Call, client_id: int, reason: str) -> None:
        """Decline to take over a client"""
        client = selectors.client_for(request.user, client_id)
        consent.decline(actor=request.user, client=client, reason=reason)


class OwnPorting(PublicEndpoint):
    @operation("get_own_porting", ANYONE, query=KeyQuery, answer=OwnPortingSerializer)
    def get(self, request: Call, key: str) -> Any:
        """As a client, read where you stand. `key` is in the link that you were mailed"""
        client = selectors.client_behind(key)
        standing = Book(client.porting).of(client)
        return {
            "standing": standing,
            "reminder": letters.reminder(standing),
            "general_members": general_members(client.case),
            "returned": selectors.returned_to(client),
        }

    @operation("name_new_clearing_member", ANYONE, query=KeyQuery, body=NewMemberInput)
    def post(self, request: Call, key: str, member: str) -> None:
        """As a client, name your new clearing member"""
        client = selectors.client_behind(key)
        with limited(request, None):
            consent.name_member(client=client, member=member)
