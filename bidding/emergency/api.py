from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from bidding.emergency import blank, desk, holding, intake, keying, mail, mailbox, selectors
from bidding.emergency.forms import FIGURE_LENGTH
from bidding.emergency.models import Finding, Flaw, Ground, Mailbox, Message
from bidding.models import Bid, Lot
from bidding.selectors import known_lot, round_for
from groundwork import scans
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import ModelSerializer, Moment, ReasonInput, Related, Serializer
from members.models import Member, User
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class FindingSerializer(ModelSerializer):
    class Meta:
        model = Finding
        fields = ["result", "cause", "member", "lot", "final"]


class EmergencyMessageSerializer(ModelSerializer):
    flaws = serializers.ListField(child=serializers.ChoiceField(Flaw.choices))
    waiting = serializers.BooleanField(source="is_waiting")
    keyed_by = serializers.CharField(
        source="first_keying.officer.username",
        allow_null=True,
        help_text="The officer whose keying waits for a second.",
    )
    findings = FindingSerializer(many=True)

    class Meta:
        model = Message
        fields = [
            "id",
            "source",
            "received_at",
            "queued_at",
            "member",
            "flaws",
            "waiting",
            "keyed_by",
            "findings",
        ]


class EmergencyScanSerializer(Serializer):
    number = serializers.IntegerField()
    name = serializers.CharField()


class CoverSerializer(Serializer):
    sender = serializers.CharField()
    subject = serializers.CharField()
    text = serializers.CharField()
    scans = EmergencyScanSerializer(many=True)


class KeyedSerializer(Serializer):
    finding = FindingSerializer(allow_null=True, help_text="Null until a second officer keys.")
    differences = serializers.ListField(child=serializers.ChoiceField(list(keying.COMPARED)))


class MailboxSerializer(ModelSerializer):
    seconds_ahead = serializers.IntegerField(allow_null=True)

    class Meta:
        model = Mailbox
        fields = ["read_at", "failure", "clock_checked_at", "seconds_ahead"]


class DeskOfficerSerializer(Serializer):
    id = serializers.IntegerField()
    username = serializers.CharField()


class DeskSerializer(Serializer):
    officers = DeskOfficerSerializer(many=True)
    other_staff = DeskOfficerSerializer(many=True)
    mailbox = MailboxSerializer(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


class HoldSerializer(Serializer):
    waiting = serializers.SerializerMethodField()
    mailbox_unread = serializers.BooleanField()
    mailbox_down = serializers.BooleanField()
    waived = serializers.BooleanField()

    def get_waiting(self, hold: holding.Hold) -> list[int]:
        return [message.pk for message in hold.waiting]


@extend_schema_field({"type": "string", "format": "binary"})
class MailOrScan(serializers.FileField):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(data).read(mail.MAX_BYTES + 1)


class EmergencyUploadInput(Serializer):
    file = MailOrScan(help_text="An .eml up to 30 MB, or a PDF, PNG or JPEG up to 10 MB.")
    received_at = Moment()


class SeatInput(Serializer):
    officer = Related(queryset=User.objects.all())
    seated = serializers.BooleanField()


class KeyedRowInput(Serializer):
    price = serializers.CharField(default="", max_length=FIGURE_LENGTH)
    volume = serializers.CharField(default="", max_length=FIGURE_LENGTH)

    def validate(self, attrs: dict[str, str]) -> tuple[str, str]:
        return attrs["price"], attrs["volume"]


class KeyingInput(Serializer):
    member = Related(queryset=Member.objects.all())
    lot = Related(queryset=Lot.objects.all())
    kind = serializers.ChoiceField(Bid.Kind.choices)
    rows = serializers.ListField(child=KeyedRowInput(), default=list, max_length=keying.MAX_ROWS)
    checked = serializers.BooleanField(help_text="You have checked seal, sender and time.")
    more = serializers.BooleanField(default=False, help_text="The message holds a further form.")
    override = serializers.BooleanField(default=False, help_text="For an implausible price.")


class SetAsideInput(Serializer):
    ground = serializers.ChoiceField(Ground.choices)
    member = Related(queryset=Member.objects.all(), required=False)
    more = serializers.BooleanField(default=False, help_text="The message holds a further form.")


class BlankForm(Endpoint):
    @operation("get_emergency_form", MEMBERS, file=True)
    def get(self, request: Call, lot_id: int) -> HttpResponse:
        """Download a lot's emergency bidding form, to keep"""
        return blank.download(request.user, known_lot(request.user, lot_id))


class Desk(Endpoint):
    @operation("get_emergency_desk", OVERSEERS, answer=DeskSerializer)
    def get(self, request: Call) -> dict[str, Any]:
        """Read who sits at the emergency desk, and how the mailbox stands"""
        box = mailbox.current()
        return {
            "officers": desk.officers(),
            "other_staff": desk.staff().filter(desk_seat=None),
            "mailbox": box,
            "warnings": holding.warnings(box),
        }

    @operation("propose_desk_seat", STAFF, body=SeatInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, **values: Any) -> Proposal:
        """Propose to put an officer on the emergency desk, or take one off"""
        return desk.propose_seat(actor=request.user, **values)


class MailboxReading(Endpoint):
    @operation("read_emergency_mailbox", STAFF, answer=MailboxSerializer)
    def post(self, request: Call) -> Mailbox:
        """Read the emergency mailbox now, without the worker"""
        return mailbox.read()


class Messages(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_emergency_messages", OVERSEERS, answer=EmergencyMessageSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the emergency queue, without what the messages say"""
        return selectors.queue()

    @operation(
        "upload_emergency_message",
        STAFF,
        body=EmergencyUploadInput,
        answer=EmergencyMessageSerializer,
        status=201,
    )
    def post(self, request: Call, **values: Any) -> Message:
        """Queue a saved mail or a scan, with the time at which it came

        For the desk. It counts as opening the message.
        """
        return intake.upload(actor=request.user, **values)


class Opening(Endpoint):
    @operation("open_emergency_message", STAFF, answer=CoverSerializer)
    def post(self, request: Call, message_id: int) -> dict[str, Any]:
        """Open a message, and read its sender, subject, text and file names

        For the desk. You then take no further part in any round that is under way.
        """
        message = selectors.message(message_id)
        desk.open_message(actor=request.user, message=message)
        return desk.cover_of(request.user, message)


class OneFile(Endpoint):
    @operation("get_emergency_file", STAFF, file=True)
    def get(self, request: Call, message_id: int, number: int) -> HttpResponse:
        """Download a scan of a message that you have opened. Number 0 is the whole mail"""
        message = selectors.message(message_id)
        return scans.serve(desk.file_of(request.user, message, number), f"{message}-{number}")


class Keyings(Endpoint):
    @operation("key_emergency_form", STAFF, body=KeyingInput, answer=KeyedSerializer, status=201)
    def post(self, request: Call, message_id: int, **values: Any) -> keying.Keyed:
        """Key the form in a message that you have opened

        It takes effect when a second officer keys the same.
        """
        return keying.key_form(actor=request.user, message=selectors.message(message_id), **values)


class SettingAside(Endpoint):
    @operation(
        "set_emergency_message_aside", STAFF, body=SetAsideInput, answer=KeyedSerializer, status=201
    )
    def post(self, request: Call, message_id: int, **values: Any) -> keying.Keyed:
        """Set aside a message that you have opened

        It takes effect when a second officer does the same.
        """
        return keying.set_aside(actor=request.user, message=selectors.message(message_id), **values)


class RoundHold(Endpoint):
    @operation("get_emergency_hold", OVERSEERS, answer=HoldSerializer)
    def get(self, request: Call, round_id: int) -> holding.Hold:
        """Read whether emergency forms or the mailbox hold back a round's unsealing"""
        return holding.hold_on(round_for(request.user, round_id))


class MailboxWaiver(Endpoint):
    @operation(
        "propose_mailbox_waiver", STAFF, body=ReasonInput, answer=ProposalSerializer, status=201
    )
    def post(self, request: Call, round_id: int, reason: str) -> Proposal:
        """Propose to let a round be unsealed although the mailbox is down"""
        round = round_for(request.user, round_id)
        return holding.propose_waiver(actor=request.user, round=round, reason=reason)
