import uuid
from datetime import timedelta

from django.db import models
from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bidding.models import Lot, Round
from groundwork.clock import ClockTimestamp
from members.models import Member, User


class Seat(models.Model):
    """A staff member's place at the emergency desk."""

    officer = models.OneToOneField(User, models.PROTECT, related_name="desk_seat")

    def __str__(self) -> str:
        return str(self.officer)


class Mailbox(models.Model):
    """How the reading of a mail account stands. Its times are the database's."""

    # IMAP gives times in whole seconds, so less than this cannot be told from no difference.
    CLOCK_TOLERANCE = timedelta(seconds=2)

    account = models.TextField(unique=True)
    positions = models.JSONField(default=dict, help_text="By folder: UIDVALIDITY and last UID.")
    busy_until = models.DateTimeField(null=True)
    read_at = models.DateTimeField(null=True, help_text="When the last whole reading began.")
    failed_at = models.DateTimeField(null=True)
    failure = models.TextField(blank=True, help_text="Empty once a reading has succeeded.")
    clock_checked_at = models.DateTimeField(null=True)
    clock_ahead = models.DurationField(null=True, help_text="Its clock, less the database's.")

    def __str__(self) -> str:
        return self.account

    @property
    def clock_differs(self) -> bool:
        return self.clock_ahead is not None and abs(self.clock_ahead) > self.CLOCK_TOLERANCE

    @property
    def seconds_ahead(self) -> int | None:
        return None if self.clock_ahead is None else round(self.clock_ahead.total_seconds())


class Flaw(models.TextChoices):
    BROKEN = "broken", _("The mail is damaged")
    NOT_FETCHED = "not_fetched", _("The server would not hand the mail over")
    TOO_LARGE = "too_large", _("The mail is too large to be read here")
    NO_ATTACHMENT = "no_attachment", _("No attachment")
    NOT_A_SCAN = "not_a_scan", _("An attachment is not a PDF, PNG or JPEG")
    SCAN_TOO_LARGE = "scan_too_large", _("A scan is too large")
    TOO_MANY = "too_many", _("Too many attachments")
    DUPLICATE = "duplicate", _("The same scan was received before")
    UNKNOWN_SENDER = "unknown_sender", _("Unknown sender")


class MessageQuerySet(models.QuerySet["Message"]):
    def waiting(self) -> "MessageQuerySet":
        return self.filter(~Exists(Finding.objects.filter(message=OuterRef("pk"), final=True)))

    def waiting_for(self, round: Round) -> "MessageQuerySet":
        """Until it is keyed, a form may be for any round that was open when it came."""
        timely = self.filter(received_at__gte=round.opens_at, received_at__lt=round.closes_at)
        return timely.waiting().exclude(flaws__contains=[Flaw.NO_ATTACHMENT])


class Message(models.Model):
    """A mail or an uploaded scan, as it reached the desk's queue. Append-only."""

    class Source(models.TextChoices):
        MAILBOX = "mailbox", _("Mailbox")
        UPLOAD = "upload", _("Uploaded, with a stated time")

    uuid = models.UUIDField(default=uuid.uuid4, unique=True)
    source = models.CharField(max_length=10, choices=Source)
    received_at = models.DateTimeField(db_index=True)
    queued_at = models.DateTimeField(db_default=ClockTimestamp())
    uploader = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    member = models.ForeignKey(
        Member, models.PROTECT, null=True, related_name="+", help_text="By the From address."
    )
    flaws = models.JSONField(default=list)
    fingerprint = models.CharField(max_length=64)
    sealed = models.BinaryField(help_text="Sender, subject, text and file names.")

    objects = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["received_at", "id"]
        constraints = [
            models.UniqueConstraint(fields=["fingerprint", "received_at"], name="queued_once")
        ]

    def __str__(self) -> str:
        return f"E{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("emergency-message", args=[self.pk])

    @property
    def is_waiting(self) -> bool:
        return not any(finding.final for finding in self.findings.all())

    @property
    def flaw_labels(self) -> list[str]:
        return [str(Flaw(flaw).label) for flaw in self.flaws]

    @property
    def first_keying(self) -> "Keying | None":
        """The keying that waits for a second, if there is one."""
        last = max(self.keyings.all(), key=lambda keying: keying.pk, default=None)
        compared = {finding.second_id for finding in self.findings.all()}
        return last if last and last.pk not in compared else None


class File(models.Model):
    """One of a message's scans, or the whole mail. Append-only."""

    WHOLE_MAIL = 0

    message = models.ForeignKey(Message, models.PROTECT, related_name="files")
    number = models.PositiveSmallIntegerField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    sealed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["message", "number"], name="one_file")]

    def __str__(self) -> str:
        return f"E{self.message_id}-{self.number}"


class Sight(models.Model):
    """An officer has opened a message, and so stays out of these rounds. Append-only."""

    message = models.ForeignKey(Message, models.PROTECT, related_name="sights")
    officer = models.ForeignKey(User, models.PROTECT, related_name="sights")
    rounds = models.ManyToManyField(Round, related_name="sights")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["message", "officer"], name="one_sight")]

    def __str__(self) -> str:
        return f"{self.officer} {self.message}"


class Keying(models.Model):
    """What one officer read in a message. Append-only."""

    message = models.ForeignKey(Message, models.PROTECT, related_name="keyings")
    officer = models.ForeignKey(User, models.PROTECT, related_name="+")
    keyed_at = models.DateTimeField(db_default=ClockTimestamp())
    sealed = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.officer} {self.message}"


class Ground(models.TextChoices):
    """Why the desk sets a message aside."""

    NO_FORM = "no_form", _("It holds no bidding form")
    SEAL = "seal", _("The seal is missing or wrong")
    SENDER = "sender", _("The sender is not authorised")
    UNREADABLE = "unreadable", _("The form is unreadable or incomplete")
    COPY = "copy", _("It is a copy of a form that is dealt with")
    TIME = "time", _("The stated time of receipt is wrong")


class Finding(models.Model):
    """What came of two keyings by different officers. Append-only."""

    class Result(models.TextChoices):
        TAKEN = "taken", _("Taken, with a receipt")
        REFUSED = "refused", _("Refused under the bidding rules")
        OVERLOOKED = "overlooked", _("In time, but found after the unsealing")
        SET_ASIDE = "set_aside", _("Set aside")
        DISAGREED = "disagreed", _("The two keyings differed")

    message = models.ForeignKey(Message, models.PROTECT, related_name="findings")
    first = models.OneToOneField(Keying, models.PROTECT, related_name="+")
    second = models.OneToOneField(Keying, models.PROTECT, related_name="+")
    result = models.CharField(max_length=10, choices=Result)
    cause = models.CharField(max_length=60, blank=True, help_text="A ground, or a refusal's code.")
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, related_name="+")
    final = models.BooleanField(help_text="Nothing in the message is left to key.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["message"], condition=models.Q(final=True), name="finished_once"
            )
        ]

    def __str__(self) -> str:
        return self.get_result_display()

    @property
    def cause_label(self) -> str:
        """A refusal that has no words here goes by its code: its own message may quote a price."""
        return str(CAUSES.get(self.cause, self.cause))


CAUSES = {
    **dict(Ground.choices),
    "too_late": _("It came after the close"),
    "too_early": _("It came before the window opened"),
    "not_invited": _("The institution is not invited to bid on that lot"),
    "round_cancelled": _("The round was cancelled"),
    "no_bid": _("There was no bid to withdraw"),
    "no_authority": _("The institution lacks the post authority for this auction"),
    "below_reserve": _("A price is under the reserve"),
    "above_reserve": _("A price is over the reserve"),
    "off_tick": _("A price is not a multiple of the tick"),
    "under_minimum": _("A volume is under the minimum"),
    "off_unit": _("A volume is not a multiple of the unit"),
    "over_bid_limit": _("It goes over the limit on the number of bids"),
    "already_unsealed": _("The round was unsealed before the form was found"),
}


class Waiver(models.Model):
    """Two staff let a round be unsealed although the mailbox is down. Append-only."""

    round = models.OneToOneField(Round, models.PROTECT, related_name="mailbox_waiver")

    def __str__(self) -> str:
        return str(self.round)
