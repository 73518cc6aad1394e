from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bidding.models import Award, CloseOut, Lot
from bidding.models.terms import price_field
from groundwork import clock
from groundwork.models import MoneyField
from members.models import Member
from portfolios.models import Quote
from portfolios.quotes import FACE_UNIT

REFERENCE_LENGTH = 100


class Step(models.TextChoices):
    PAYMENT = "payment", _("Payment")
    TRANSFER = "transfer", _("Transfer")


class AwardNotice(models.Model):
    """All that one winner was awarded of one lot, and how far it is settled (Annex 4, I(iii)8)."""

    class State(models.TextChoices):
        DUE = "due", _("Due")
        OVERDUE = "overdue", _("Overdue")
        PAID = "paid", _("Paid, not yet transferred")
        TRANSFERRED = "transferred", _("Transferred, not yet paid")
        SETTLED = "settled", _("Paid and transferred")
        DEFAULTED = "defaulted", _("Winner in default")

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="award_notices")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    volume = models.PositiveBigIntegerField(help_text="In 10,000s of face value. A whole lot is 1.")
    amount = MoneyField(signed=True, help_text="What the winner pays. Negative if the CCP pays.")
    issued_at = models.DateTimeField(db_default=clock.ClockTimestamp())
    deadline = models.DateTimeField()
    payment_at = models.DateTimeField(null=True, help_text="When staff recorded it.")
    payment_reference = models.CharField(max_length=REFERENCE_LENGTH, blank=True)
    transfer_at = models.DateTimeField(null=True, help_text="When staff recorded it.")
    transfer_reference = models.CharField(max_length=REFERENCE_LENGTH, blank=True)
    defaulted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["lot", "member"], name="one_notice_per_winner"),
            models.CheckConstraint(
                name="no_transfer_before_the_winner_pays",
                condition=Q(amount__lte=0) | Q(transfer_at=None) | Q(payment_at__isnull=False),
            ),
            models.CheckConstraint(
                name="the_ccp_pays_after_the_transfer",
                condition=Q(amount__gt=0) | Q(payment_at=None) | Q(transfer_at__isnull=False),
            ),
            models.CheckConstraint(
                name="no_default_once_performed",
                condition=Q(defaulted_at=None) | Q(payment_at=None, transfer_at=None),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("award-notice", args=[self.pk])

    @property
    def reference(self) -> str:
        """A running number would tell a winner how many others there are."""
        return f"{self.lot.round}-L{self.lot_id}-{self.member.code}"

    @cached_property
    def now(self) -> datetime:
        """The database's time when this copy was read. Lists annotate it."""
        return clock.now()

    @property
    def awards(self) -> models.QuerySet[Award]:
        return self.lot.awards.filter(member=self.member_id).order_by("ranked__rank")

    @property
    def payable(self) -> Decimal:
        return abs(self.amount)

    @property
    def bond_code(self) -> str | None:
        """Only a single bond has a volume. Other portfolios are listed in their own files."""
        portfolio = self.lot.portfolio
        return portfolio.positions.all()[0].terms["code"] if portfolio.volume else None

    @property
    def face_value(self) -> Decimal | None:
        """A lot that sells whole is all of its portfolio, which may have no face value."""
        volume = self.volume if self.lot.takes_volume else self.lot.portfolio.volume
        return Decimal(volume * FACE_UNIT) if volume else None

    @property
    def winner_delivers(self) -> bool:
        return self.lot.portfolio.lowest_wins and self.lot.portfolio.quote != Quote.RATE

    @property
    def steps(self) -> tuple[Step, ...]:
        """The winner performs first, so the CCP never parts with anything on trust."""
        if self.amount > 0:
            return Step.PAYMENT, Step.TRANSFER
        return (Step.TRANSFER, Step.PAYMENT) if self.amount else (Step.TRANSFER,)

    @property
    def next_step(self) -> Step | None:
        waiting = (step for step in self.steps if not getattr(self, f"{step}_at"))
        return None if self.defaulted_at else next(waiting, None)

    @property
    def awaits_winner(self) -> bool:
        return self.next_step == self.steps[0]

    @property
    def may_be_booked(self) -> bool:
        return bool(self.transfer_at) or self.next_step == Step.TRANSFER

    @property
    def state(self) -> State:
        if self.defaulted_at:
            return self.State.DEFAULTED
        if self.awaits_winner:
            return self.State.DUE if self.now < self.deadline else self.State.OVERDUE
        if self.next_step:
            return self.State.PAID if self.payment_at else self.State.TRANSFERRED
        return self.State.SETTLED


class Disposal(models.Model):
    """The dates and price behind a close-out. Append-only."""

    close_out = models.OneToOneField(CloseOut, models.PROTECT, related_name="disposal")
    date = models.DateField()
    settlement_date = models.DateField(null=True, help_text="Of a termination or cash settlement.")
    price = price_field(null=True, help_text="Of a termination or cash settlement.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return str(self.close_out)


class CalendarCorrection(models.Model):
    """A day on which the CCP differs from the published calendar."""

    date = models.DateField(unique=True)
    is_business_day = models.BooleanField()
    reason = models.TextField()

    class Meta:
        ordering = ["date"]

    def __str__(self) -> str:
        return self.date.isoformat()
