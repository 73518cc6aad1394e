from datetime import date
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cases.models import ZERO, Case
from groundwork import clock
from groundwork.models import MoneyField
from groundwork.phrases import Sentence, Worded
from rulebooks.money import to_fen
from rulebooks.penalties import Penalty, daily_penalty


class Obligation(models.TextChoices):
    """What Art. 5 lists."""

    MARGIN = "margin", _("Margin")
    FUND = "fund", _("Default fund contribution")
    FUNDS = "funds", _("Settlement funds")
    ASSETS = "assets", _("Bonds or physical assets")
    SPECIAL = "special", _("Special risk resources")
    PENALTY = "penalty", _("Default penalty")


class Ground(models.TextChoices):
    UNPAID = "unpaid", _("The default was not made good in time")
    NO_LETTER = "no_letter", _("No commitment letter was given in time")
    REPEATED = "repeated", _("Another operational default occurred")
    OTHER = "other", _("Another event that makes a default permanent")


class MissedPayment(models.Model):
    """Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="missed_payments")
    obligation = models.CharField(_("What was owed"), max_length=10, choices=Obligation)
    amount = MoneyField(
        _("Amount not paid"), help_text=_("For assets, their face or nominal value.")
    )
    due_at = models.DateTimeField(_("Time at which it was due"))
    receivable = MoneyField(
        _("Funds due to the member and withheld"),
        default=ZERO,
        help_text=_("In the same currency. They lower the base of the penalty (Art. 6(vi))."),
    )
    penalty_percent = models.DecimalField(
        _("Penalty, in per cent a day"),
        max_digits=8,
        decimal_places=5,
        default=ZERO,
        help_text=_("The Guidelines give no rate. Take it from the service's own rules."),
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_obligation_display()

    @property
    def outstanding(self) -> Decimal:
        return self.amount - sum(payment.amount for payment in self.payments.all())

    def penalty_until(self, day: date) -> Penalty:
        return daily_penalty(
            amount=to_fen(self.amount, "amount"),
            receivable=to_fen(self.receivable, "receivable"),
            daily_rate=self.penalty_percent / 100,
            default_date=timezone.localdate(self.due_at),
            until=day,
            payments=[
                (timezone.localdate(payment.paid_at), to_fen(payment.amount, "payment"))
                for payment in self.payments.all()
            ],
        )


class LatePayment(models.Model):
    """Money or assets that arrived towards a missed payment. Append-only."""

    missed = models.ForeignKey(MissedPayment, models.PROTECT, related_name="payments")
    amount = MoneyField(_("Amount"))
    paid_at = models.DateTimeField(_("Time at which it arrived"))
    reference = models.CharField(_("Reference"), max_length=100)

    class Meta:
        ordering = ["paid_at", "id"]

    def __str__(self) -> str:
        return self.reference


class Measure(models.Model):
    """The record of a measure of Art. 6, which lasts until the case ends. Append-only."""

    class Kind(models.TextChoices):
        RESTRICT = "restrict", _("Clearing restricted or suspended (Art. 6(i))")
        RECEIVABLES = "freeze_receivables", _("Assets due to the member frozen (Art. 6(ii))")
        ACCOUNTS = "freeze_accounts", _("Margin and default fund accounts frozen (Art. 6(iii))")
        BORROW = "borrow", _("Money or bonds borrowed to settle with others (Art. 6(iv))")
        DELIVERY = "delivery", _("Delivery compensated in cash or distributed (Art. 6(v))")

    case = models.ForeignKey(Case, models.PROTECT, related_name="measures")
    kind = models.CharField(_("Measure"), max_length=20, choices=Kind)
    details = models.CharField(
        _("Details"), max_length=500, blank=True, help_text=_("The member reads this.")
    )
    taken_at = models.DateTimeField(db_default=clock.ClockTimestamp())

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_kind_display()


class DefaultNotice(Worded):
    """Annex 3. Its sentence holds all that it says, as it was when issued. Append-only."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="default_notice")
    ground = models.CharField(max_length=10, choices=Ground)
    issued_at = models.DateTimeField(db_default=clock.ClockTimestamp())

    def get_absolute_url(self) -> str:
        return reverse("default-notice", args=[self.case_id])

    @property
    def reason(self) -> str:
        return self.sentence["reason"]

    @property
    def unpaid(self) -> list[Sentence]:
        return self.sentence["unpaid"]

    @property
    def owed(self) -> list[Sentence]:
        return self.sentence["owed"]
