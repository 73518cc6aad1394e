from typing import Any

from rest_framework import serializers

from groundwork.api import Call, Endpoint, operation
from groundwork.forms import not_negative
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import (
    ModelSerializer,
    Moment,
    Money,
    Reason,
    ReasonInput,
    Serializer,
    optional_reason,
)
from members.api import InstitutionSerializer, ServiceSerializer
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from proceedings.linked import end_of_day, linking, screening, selectors, terminating
from proceedings.linked.models import Certificate, Link, Screening
from rulebooks.net_sum import LinkedCcp, Payment

READERS = MEMBERS | OVERSEERS
SIDES = {LinkedCcp.SHCH: Certificate.Side.OWN, LinkedCcp.OTC_CLEAR: Certificate.Side.LINKED}


def _balance() -> Money:
    return Money(validators=[not_negative])


class LinkSerializer(ModelSerializer):
    ccp = InstitutionSerializer()
    service = ServiceSerializer()

    class Meta:
        model = Link
        fields = ("id", "ccp", "service")


class LinkInput(ModelSerializer):
    class Meta:
        model = Link
        fields = ("ccp", "service")
        validators = ()


class LinkDefaultInput(ReasonInput):
    ground = serializers.ChoiceField(linking.Ground.choices)
    since = Moment()


class LinkTerminationInput(ModelSerializer):
    margin_balance = _balance()
    collateral_account = _balance()
    reason = Reason()

    class Meta:
        model = Certificate
        fields = (*Certificate.FIELDS, "reason")


class LinkPaymentSerializer(Serializer):
    rule = serializers.CharField()
    payer = serializers.SerializerMethodField(help_text="`own`, `linked`, or null for nothing.")
    amount = Money()

    def get_payer(self, payment: Payment) -> str | None:
        return SIDES[payment.payer] if payment.payer else None


class NetSumCertificateSerializer(ModelSerializer):
    reference = serializers.CharField(source="*")
    link = LinkSerializer()
    replaced = serializers.BooleanField()
    net_sum = LinkPaymentSerializer(source="close_out.net_sum")
    returned = LinkPaymentSerializer(source="close_out.returned")

    class Meta:
        model = Certificate
        fields = (
            *("id", "reference", "link", *Certificate.FIELDS),
            *("net_sum", "returned", "issued_at", "replaced"),
        )


class ScreenedBidderInput(Serializer):
    member = serializers.CharField(help_text="Its account number.")
    requirement = _balance()
    tolerance = _balance()
    paid = _balance()


class ScreeningInput(Serializer):
    bidders = ScreenedBidderInput(many=True, allow_empty=False)


class ScreeningSerializer(ModelSerializer):
    member = InstitutionSerializer()
    owed = Money(help_text="The member's bids are valid only if this is nothing.")

    class Meta:
        model = Screening
        fields = ("member", *Screening.AMOUNTS, "owed")


class BiddersCallsInput(Serializer):
    member = serializers.CharField(help_text="Its account number.")
    largest_call = _balance()
    second_call = _balance()


class EndOfDayInput(Serializer):
    exposure_requirement = _balance()
    lockbox_limit = _balance()
    margin_tolerance = _balance()
    own_funds_left = _balance()
    bidders = BiddersCallsInput(
        many=True, allow_empty=False, help_text="The calls on members if this one won."
    )
    waive = serializers.BooleanField(default=False, help_text="Sell even if a limit is passed.")
    reason = optional_reason()


def _proposes(name: str, body: type[Serializer]) -> Any:
    return operation(name, STAFF, body=body, answer=ProposalSerializer, status=201)


class Links(Endpoint):
    @operation("list_links", READERS, answer=LinkSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the links with other CCPs"""
        return selectors.links_for(request.user)

    @_proposes("propose_link", LinkInput)
    def post(self, request: Call, **values: Any) -> Proposal:
        """Propose to record an institution as a linked CCP"""
        return linking.propose_link(actor=request.user, **values)


class LinkDefault(Endpoint):
    @_proposes("propose_link_default", LinkDefaultInput)
    def post(self, request: Call, link_id: int, **values: Any) -> Proposal:
        """Propose to determine a linked CCP's permanent default"""
        link = selectors.link_for(request.user, link_id)
        return linking.propose_default(actor=request.user, link=link, **values)


class LinkTermination(Endpoint):
    @_proposes("propose_link_termination", LinkTerminationInput)
    def post(self, request: Call, link_id: int, **values: Any) -> Proposal:
        """Propose to terminate a link's contracts and certify the net sum, or to correct it"""
        link = selectors.link_for(request.user, link_id)
        return terminating.propose_termination(actor=request.user, link=link, **values)


class Certificates(Endpoint):
    @operation("list_net_sums", READERS, answer=NetSumCertificateSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the certificates of net sums, newest first"""
        return selectors.certificates_for(request.user)


class OneCertificate(Endpoint):
    @operation("get_net_sum", READERS, answer=NetSumCertificateSerializer)
    def get(self, request: Call, certificate_id: int) -> Certificate:
        """Read a certificate of a net sum"""
        return selectors.certificate_for(request.user, certificate_id)


class Screenings(Endpoint):
    @operation("list_screenings", OVERSEERS, answer=ScreeningSerializer, many=True)
    def get(self, request: Call, round_id: int) -> Any:
        """List the standing checks on the bidders in a round for a linked CCP"""
        return list(
            screening.screenings_of(selectors.linked_round(request.user, round_id)).values()
        )

    @_proposes("propose_screening", ScreeningInput)
    def post(self, request: Call, round_id: int, bidders: Any) -> Proposal:
        """Propose the check on each bidder's risk resources, before the unsealing"""
        round = selectors.linked_round(request.user, round_id)
        return screening.propose_screening(actor=request.user, round=round, bidders=bidders)


class EndOfDayCheck(Endpoint):
    @_proposes("propose_end_of_day_check", EndOfDayInput)
    def post(self, request: Call, lot_id: int, **values: Any) -> Proposal:
        """Propose the check on the preliminary winner, which sells or fails the lot"""
        lot = selectors.linked_lot(request.user, lot_id)
        return end_of_day.propose_check(actor=request.user, lot=lot, **values)
