from django.db import models
from django.utils.translation import gettext_lazy as _

from bidding.models import Lot
from bidding.models.terms import price_field
from cases.models import Case
from groundwork.clock import ClockTimestamp
from members.models import User
from members.paperwork.models import Paper


class Measure(models.TextChoices):
    # Annex 12.
    CONFIRMATION_MODE = "confirmation-mode", _("Change how the client's trades are confirmed")
    SUSPENSION = "suspension", _("Suspend the client's new trades")
    SPECIAL_ACCOUNT = "special-account", _("Move the positions to a default management account")
    FORCED_LIQUIDATION = "forced-liquidation", _("Forced liquidation")
    FORCED_SETTLEMENT = "forced-settlement", _("Forced settlement")
    DELIVERY = "delivery-distribution", _("Delivery distribution")
    OTHER = "other", _("Other assistance")
    # Annex 14.
    TRANSFER = "transfer", _("Transfer of positions")
    HEDGE_TRANSFER = "hedge-transfer", _("Transfer of hedging trades")
    AUCTION = "auction", _("Auction of positions")
    # Annex 4, II.
    COLLATERAL_TRANSFER = "collateral-transfer", _("Transfer of collateral")
    COLLATERAL_AUCTION = "collateral-auction", _("Auction of collateral")


AUCTIONS = (Measure.AUCTION, Measure.COLLATERAL_AUCTION)
FORCED = (Measure.FORCED_LIQUIDATION, Measure.FORCED_SETTLEMENT)


class Application(models.Model):
    """One measure that an approved form asks of the CCP. Only its outcome is added later."""

    class Outcome(models.TextChoices):
        DONE = "done", _("Carried out")
        NOT_DONE = "not-done", _("Not carried out")

    case = models.ForeignKey(Case, models.PROTECT, related_name="applications")
    paper = models.ForeignKey(Paper, models.PROTECT, related_name="+")
    measure = models.CharField(max_length=30, choices=Measure)
    received_at = models.DateTimeField(help_text="When its sealed scan arrived.")
    opens_at = models.DateTimeField(null=True)
    closes_at = models.DateTimeField(null=True)
    reserve = price_field(null=True)
    transfer_date = models.DateField(null=True, help_text="Of a linked CCP's contracts.")
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["paper", "measure"], name="one_measure")]

    def __str__(self) -> str:
        return f"{self.paper} {self.get_measure_display()}"

    @property
    def is_auction(self) -> bool:
        return self.measure in AUCTIONS

    @property
    def deadline_key(self) -> str:
        return f"application:{self.pk}"


class Confirmation(models.Model):
    """An applicant's answer to the preliminary result of a lot. Append-only."""

    lot = models.OneToOneField(Lot, models.PROTECT, related_name="confirmation")
    outline = models.JSONField(help_text="The ranks and volumes that it agreed to, if any.")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    given_at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return str(self.lot)
