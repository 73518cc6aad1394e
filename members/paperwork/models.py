import hashlib
import json
from datetime import datetime, timedelta

from django.core.serializers.json import DjangoJSONEncoder
from django.core.signing import Signer
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from groundwork.clock import ClockTimestamp
from members.models import Member
from members.paperwork.kinds import KINDS, Guest, Kind

# How long a secret link outlasts the business that it was sent for.
LINK_AFTERLIFE = timedelta(days=30)


class Paper(models.Model):
    """One filled-in form, from its first draft to its approval."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Waiting for the sealed scan")
        SUBMITTED = "submitted", _("Waiting for review")
        REVIEWED = "reviewed", _("Waiting for approval")
        RETURNED = "returned", _("Sent back")
        APPROVED = "approved", _("Approved")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    kind_code = models.CharField(max_length=40)
    # None if it was filed without signing in, whatever institution it names.
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="papers")
    # Who filed it by invitation, in its kind's own numbering.
    guest_id = models.BigIntegerField(null=True)
    case_id = models.BigIntegerField(null=True)
    values = models.JSONField(encoder=DjangoJSONEncoder)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT, db_index=True)
    scan = models.OneToOneField("SealedScan", models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True, help_text="Why it was last sent back.")
    filed_at = models.DateTimeField(db_default=ClockTimestamp())
    settled_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"F{self.pk:05}"

    def get_absolute_url(self) -> str:
        return reverse("paper", args=[self.pk])

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_code]

    @property
    def guest(self) -> Guest | None:
        invitation = self.kind.invitation
        return invitation.by_id(self.guest_id) if invitation and self.guest_id else None

    @property
    def first_sent_at(self) -> datetime | None:
        """What a deadline is judged by. A form that is sent back keeps it."""
        scans = SealedScan.objects.filter(paper_id=self.pk or 0)
        return scans.aggregate(first=models.Min("uploaded_at"))["first"]

    @property
    def link_ends_at(self) -> datetime | None:
        return self.settled_at + LINK_AFTERLIFE if self.settled_at else None

    @property
    def link_signer(self) -> Signer:
        """A guest's link ends with their own key: with what it says, not its signature."""
        said = guest.key.rpartition(".")[0] if (guest := self.guest) else ""
        return Signer(salt=f"members.paperwork.link{said}", sep=".")

    @property
    def key(self) -> str:
        """Signed, so a copy of the database opens no form."""
        return self.link_signer.sign(str(self.pk))

    @property
    def secret_url(self) -> str:
        """The key is in the query, because Django logs the path of each request it refuses."""
        return f"{reverse('followed-paper')}?key={self.key}"

    @property
    def check_code(self) -> str:
        """Printed on the sheet, so that a scan of an earlier wording is told at a glance."""
        text = json.dumps([self.pk, self.values], cls=DjangoJSONEncoder, sort_keys=True)
        digest = hashlib.sha256(text.encode()).hexdigest().upper()
        return "-".join(digest[start : start + 4] for start in range(0, 16, 4))

    @property
    def is_with_filer(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.RETURNED)

    @property
    def is_with_staff(self) -> bool:
        return self.state in (self.State.SUBMITTED, self.State.REVIEWED)


class SealedScan(models.Model):
    """A scan, with the values that the form had when it was sent. Append-only."""

    paper = models.ForeignKey(Paper, models.PROTECT, related_name="scans")
    values = models.JSONField()
    content = models.BinaryField()
    uploaded_at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return f"{self.paper}-{self.pk}"
