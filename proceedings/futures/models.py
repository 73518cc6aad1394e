from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import ZERO, Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import ClearingService, Member

REFERENCE_LENGTH = 100


class TradingDay(models.Model):
    """One day's clearing. It is a draft, which members do not see, until two staff publish it."""

    service = models.ForeignKey(ClearingService, models.PROTECT, related_name="trading_days")
    date = models.DateField()
    calls_due_at = models.DateTimeField(help_text="The next opening of the market (Art. 42).")
    input = models.JSONField(help_text="A file for `calculate daily-settlement`.")
    prices = models.JSONField(help_text="By contract, each `price` with the `rule` that set it.")
    published_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-date", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["service", "date"], name="one_clearing_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.service} {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("trading-day", args=[self.pk])


class DailyStatement(models.Model):
    """A member's account after the clearing. Its call is judged through `selectors.statements`."""

    class Call(models.TextChoices):
        NONE = "none", _("No call")
        DUE = "due", _("Due")
        OVERDUE = "overdue", _("Overdue")
        MET = "met", _("Call met")
        IN_DEFAULT = "in_default", _("Case opened")
        CARRIED = "carried", _("Carried into a later day")

    FIGURES = (
        *("variation", "trading_margin", "cash", "discounted_collateral", "usable_collateral"),
        *("clearing_deposit", "withdrawable", "margin_call"),
    )

    day = models.ForeignKey(TradingDay, models.CASCADE, related_name="statements")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    variation = MoneyField(signed=True)
    trading_margin = MoneyField()
    cash = MoneyField(signed=True)
    discounted_collateral = MoneyField()
    usable_collateral = MoneyField()
    clearing_deposit = MoneyField(signed=True)
    withdrawable = MoneyField()
    margin_call = MoneyField()
    positions = models.JSONField(help_text="By contract, the `long` and `short` lots at the close.")
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="+")

    paid: Decimal
    superseded: bool
    now: datetime

    class Meta:
        ordering = ["-day__date", "member__code"]
        constraints = [
            models.UniqueConstraint(fields=["day", "member"], name="one_daily_statement")
        ]

    def __str__(self) -> str:
        return f"{self.member} {self.day.date}"

    def get_absolute_url(self) -> str:
        return reverse("daily-statement", args=[self.pk])

    @property
    def outstanding(self) -> Decimal:
        return max(self.margin_call - self.paid, ZERO)

    @property
    def is_negative(self) -> bool:
        """Art. 42 treats this more severely than a deposit that is only under the minimum."""
        return self.clearing_deposit + self.paid < 0

    @property
    def call(self) -> Call:
        if not self.margin_call:
            return self.Call.NONE
        if not self.outstanding:
            return self.Call.MET
        if self.case_id:
            return self.Call.IN_DEFAULT
        if self.superseded:
            return self.Call.CARRIED
        late = self.day.published_at and self.day.calls_due_at <= self.now
        return self.Call.OVERDUE if late else self.Call.DUE

    @property
    def call_stands(self) -> bool:
        return bool(self.day.published_at) and self.call in (self.Call.DUE, self.Call.OVERDUE)


class CallPayment(models.Model):
    """Append-only."""

    statement = models.ForeignKey(DailyStatement, models.PROTECT, related_name="payments")
    amount = MoneyField()
    reference = models.CharField(max_length=REFERENCE_LENGTH)
    recorded_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.reference


class Transfer(models.Model):
    """All of one member's positions and their trading margin, passing to another (Art. 53-57)."""

    class Ground(models.TextChoices):
        BROKERAGE = "brokerage", _("It cannot go on as a futures broker")
        WOUND_UP = "wound_up", _("It is merged, divided, closed, dissolved or bankrupt")
        OTHER = "other", _("Another ground that the exchange recognises")

    class State(models.TextChoices):
        APPLIED = "applied", _("Waiting for the receiving member")
        AGREED = "agreed", _("Waiting for the exchange")
        APPROVED = "approved", _("Waiting for the day's clearing")
        MADE = "made", _("Made, and waiting for confirmation")
        CONFIRMED = "confirmed", _("Confirmed by both members")
        STOPPED = "stopped", _("Stopped")

    AHEAD = (State.APPLIED, State.AGREED, State.APPROVED)

    service = models.ForeignKey(ClearingService, models.PROTECT, related_name="+")
    giver = models.ForeignKey(Member, models.PROTECT, related_name="+")
    taker = models.ForeignKey(Member, models.PROTECT, related_name="+")
    ground = models.CharField(max_length=10, choices=Ground)
    regulator_approval = models.CharField(max_length=REFERENCE_LENGTH, blank=True)
    client_notice = models.CharField(max_length=REFERENCE_LENGTH, blank=True)
    date = models.DateField(help_text="It is made after this day's clearing.")
    state = models.CharField(max_length=10, choices=State, default=State.APPLIED)
    reason = models.TextField(blank=True, help_text="Why it was stopped.")
    day = models.ForeignKey(TradingDay, models.PROTECT, null=True, related_name="transfers")
    books = models.JSONField(default=dict, help_text="By account number, `before` and `after`.")
    giver_confirmed_at = models.DateTimeField(null=True)
    taker_confirmed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(name="two_members", condition=~Q(giver=F("taker")))]

    def __str__(self) -> str:
        return f"T-{self.pk:04d}"

    def get_absolute_url(self) -> str:
        return reverse("position-transfer", args=[self.pk])

    def side_of(self, member_id: int | None) -> str:
        return "giver" if member_id == self.giver_id else "taker"

    def awaits_confirmation_by(self, member_id: int | None) -> bool:
        confirmed = getattr(self, f"{self.side_of(member_id)}_confirmed_at")
        return bool(member_id) and self.state == self.State.MADE and not confirmed
