from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from groundwork.phrases import Worded
from members.models import Member


class AllocationJob(Worded):
    """An allocation that is owed (promise 7). Its sentence is the change that called for it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Calculating")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    OWED = (State.QUEUED, State.RUNNING)

    case = models.ForeignKey(Case, models.PROTECT, related_name="allocation_jobs")
    version = models.PositiveIntegerField()
    input = models.JSONField(null=True, help_text="Moves to the allocation when that is stored.")
    estimated = models.JSONField(default=list, help_text="The portfolios that are not yet sold.")
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    error = models.TextField(blank=True)
    queued_at = models.DateTimeField(db_default=ClockTimestamp())
    sent_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-version"]
        constraints = [
            models.UniqueConstraint(fields=["case", "version"], name="one_job_per_version")
        ]


class Allocation(models.Model):
    """Who pays what, with all that it was calculated from. Append-only, and it has to balance."""

    job = models.OneToOneField(AllocationJob, models.PROTECT, related_name="allocation")
    case = models.ForeignKey(Case, models.PROTECT, related_name="allocations")
    version = models.PositiveIntegerField()
    rulebook = models.CharField(max_length=30)
    rulebook_version = models.CharField(max_length=30)
    input = models.JSONField(help_text="A file for `calculate losses`.")
    estimated = models.JSONField(default=list, help_text="The portfolios that are not yet sold.")
    tiers = models.JSONField(help_text="Each tier's capacity and use, in order.")
    total_loss = MoneyField()
    uncovered = MoneyField()
    made_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-version"]
        constraints = [
            models.UniqueConstraint(fields=["case", "version"], name="one_allocation_per_version")
        ]

    def __str__(self) -> str:
        return f"{self.case} v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("allocation", args=[self.pk])

    @property
    def provisional(self) -> bool:
        return bool(self.estimated)


class Line(models.Model):
    """One charge. Append-only."""

    allocation = models.ForeignKey(Allocation, models.PROTECT, related_name="lines", db_index=False)
    tier = models.CharField(max_length=30)
    payer = models.CharField(max_length=50, help_text="`defaulter`, `ccp` or an account number.")
    portfolio = models.CharField(max_length=60, null=True)  # noqa: DJ001
    step = models.CharField(max_length=60)
    amount = MoneyField()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["allocation", "payer"], name="lines_by_payer")]
        constraints = [models.CheckConstraint(name="line_is_a_charge", condition=Q(amount__gt=0))]

    def __str__(self) -> str:
        return f"{self.payer} {self.step}"


class Statement(models.Model):
    """A member's part of an allocation: all that it may know of it. Append-only."""

    allocation = models.ForeignKey(Allocation, models.PROTECT, related_name="statements")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    charge = MoneyField()
    standings = models.JSONField(help_text="Its class, bid, gap and pools in each portfolio.")

    class Meta:
        ordering = ["-allocation__case_id", "-allocation__version", "member__code"]
        constraints = [
            models.UniqueConstraint(fields=["allocation", "member"], name="one_statement")
        ]

    def __str__(self) -> str:
        return f"{self.allocation} {self.member}"

    def get_absolute_url(self) -> str:
        return reverse("statement", args=[self.pk])
