from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from groundwork.clock import ClockTimestamp
from groundwork.phrases import Worded


class AuditEntry(Worded):
    """A change, or a look at bids. Append-only."""

    class Kind(models.TextChoices):
        CHANGE = "change", _("Change")
        LOOK = "look", _("Look at bids")

    at = models.DateTimeField(db_default=ClockTimestamp())
    kind = models.CharField(max_length=10, choices=Kind)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    # No foreign key: an entry outlives what it describes.
    case_id = models.BigIntegerField(null=True, db_index=True)

    class Meta:
        ordering = ["-id"]


class Proposal(Worded):
    """A step that waits for a second person. Its sentence holds all that will be done."""

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Overtaken by events")

    subject = models.CharField(max_length=100, help_text="The path of the page that it is about.")
    case_id = models.BigIntegerField(null=True, db_index=True)
    member_id = models.BigIntegerField(
        null=True, db_index=True, help_text="The institution whose own affair it is, if any."
    )
    reason = models.TextField(blank=True)
    proposer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(db_default=ClockTimestamp())
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    decider = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True)
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="nobody_approves_alone",
                condition=~Q(state="approved")
                | Q(decider__isnull=False) & ~Q(decider=F("proposer")),
            ),
            models.UniqueConstraint(
                name="one_pending_proposal_of_a_kind",
                fields=["subject", "code"],
                condition=Q(state="pending"),
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING
