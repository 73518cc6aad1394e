from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from groundwork.phrases import Worded
from members.models import ClearingService, Member
from oversight.models import Proposal

USUAL_RULEBOOK = "shch-auction"


class Choice(models.Model):
    rulebook = models.CharField(_("Rulebook"), max_length=30, default=USUAL_RULEBOOK)
    tells_cover = models.BooleanField(
        _("Tell bidders the price from which members pay"),
        default=False,
        help_text=_(
            "Under Annex 5-1, each can then work out what is at stake at a price. It also learns "
            "the members' number and total contributions. That may move bids, and a short bidder "
            "with few rivals may infer their gaps from its statement."
        ),
    )

    class Meta:
        abstract = True


class ServiceRules(Choice):
    """What a service's new cases start with."""

    service = models.OneToOneField(ClearingService, models.PROTECT, related_name="loss_rules")

    def __str__(self) -> str:
        return self.rulebook


class CaseRules(Choice):
    """A case's rulebook, and the figures that it needs beyond those that every case has."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="loss_rules")
    case_inputs = models.JSONField(default=dict)
    member_inputs = models.JSONField(default=dict, help_text="By account number.")
    portfolio_inputs = models.JSONField(default=dict, help_text="By the portfolio's name.")

    def __str__(self) -> str:
        return self.rulebook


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
    notes = models.JSONField(
        null=True, help_text="What statements tell and the input lacks. It moves to them."
    )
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
    shares = models.JSONField(default=dict, help_text="The risks and totals that members are told.")
    returned = models.JSONField(default=dict, help_text="What is left to each client (Art. 16).")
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


class Finality(models.Model):
    """Two staff made an allocation final. Any later version is a correction. Append-only."""

    allocation = models.OneToOneField(Allocation, models.PROTECT, related_name="finality")
    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return str(self.allocation)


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
    figures = models.JSONField(default=dict, help_text="Its own contributions and gains.")

    class Meta:
        ordering = ["-allocation__case_id", "-allocation__version", "member__code"]
        constraints = [
            models.UniqueConstraint(fields=["allocation", "member"], name="one_statement")
        ]

    def __str__(self) -> str:
        return f"{self.allocation} {self.member}"

    def get_absolute_url(self) -> str:
        return reverse("statement", args=[self.pk])


class CallKind(models.TextChoices):
    SUPPLEMENTARY = "supplementary", _("Supplementary contribution")
    REPLENISHMENT = "replenishment", _("Replenishment of the default fund")


class Entry(models.Model):
    """A line of a member's account of calls in a case. Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    kind = models.CharField(_("Call"), max_length=15, choices=CallKind)

    class Meta:
        abstract = True


class Call(Entry):
    """It is negative where a correction takes back part of an earlier call."""

    allocation = models.ForeignKey(Allocation, models.PROTECT, related_name="calls")
    amount = MoneyField(signed=True)
    due_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["allocation", "member", "kind"], name="one_call")
        ]

    def __str__(self) -> str:
        return f"{self.allocation} {self.member} {self.kind}"


class Payment(Entry):
    amount = MoneyField(
        _("Amount"), signed=True, help_text=_("Negative for a refund, or to reverse a mistake.")
    )
    paid_on = models.DateField(_("Date of payment"))
    reference = models.CharField(_("Payment reference"), max_length=100)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "member", "kind", "reference"], name="one_payment_per_reference"
            )
        ]

    def __str__(self) -> str:
        return self.reference


class Recovery(models.Model):
    """Money got back from a defaulter, for all the services of its default. Append-only."""

    defaulter = models.ForeignKey(Member, models.PROTECT, related_name="+")
    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="+")
    reference = models.CharField(_("Payment reference"), max_length=100)
    amount = MoneyField(_("Amount recovered"))
    expenses = MoneyField(
        _("Borrowed funds and expenses"), help_text=_("They are repaid before anybody else.")
    )
    input = models.JSONField(help_text="A file for `calculate recoveries`.")
    to_defaulter = MoneyField()
    kept_by_ccp = MoneyField()
    recorded_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["defaulter", "reference"], name="one_recovery_per_reference"
            )
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("recovery", args=[self.pk])


class Repayment(models.Model):
    """What one payer gets back of one tier in one service. Append-only."""

    recovery = models.ForeignKey(Recovery, models.PROTECT, related_name="repayments")
    case = models.ForeignKey(Case, models.PROTECT, related_name="repayments")
    tier = models.CharField(max_length=30)
    payer = models.CharField(max_length=50)
    amount = MoneyField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.payer} {self.tier}"
