from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from bidding.models.bids import RankedBid
from bidding.models.rounds import Lot
from bidding.models.terms import price_field
from bidding.units import quoted
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Member, User
from portfolios.models import Portfolio


class Advice(models.Model):
    """What one of the DMG recommends for a lot (Art. 36(iv)). Append-only."""

    class Recommendation(models.TextChoices):
        ACCEPT = "accept", _("Accept the best bid")
        OTHER = "other", _("Accept another bid")
        FAIL = "fail", _("Fail the lot")

    IN_PARTS = {
        "accept": _("Award the bids by the lot's method"),
        "other": _("Award only the bids as far as a price"),
        "fail": Recommendation.FAIL.label,
    }

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="advice")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    recommendation = models.CharField(max_length=10, choices=Recommendation)
    cutoff = price_field(null=True, blank=True, help_text="The worst price to accept.")
    comment = models.TextField(blank=True)
    given_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        if self.cutoff is not None:
            price = quoted(self.cutoff, self.lot.portfolio.quote)
            return _("Award only the bids as far as %(price)s") % {"price": price}
        return str(self.choices_for(self.lot)[self.recommendation])

    @classmethod
    def choices_for(cls, lot: Lot) -> dict[str, Any]:
        """At a fixed price there is no worse bid to leave out."""
        if not lot.takes_volume:
            return dict(cls.Recommendation.choices)
        return {
            key: text for key, text in cls.IN_PARTS.items() if lot.takes_price or key != "other"
        }


class Award(models.Model):
    """An accepted bid. Append-only."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="awards")
    ranked = models.OneToOneField(RankedBid, models.PROTECT, related_name="award")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    price = price_field()
    volume = models.PositiveBigIntegerField(default=1)
    amount = MoneyField(signed=True, help_text="What the winner pays the CCP.")
    awarded_at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return f"{self.lot} {self.member}"


class Forfeit(models.Model):
    """An award that was not paid for. Its volume is the CCP's to sell again. Append-only."""

    award = models.OneToOneField(Award, models.PROTECT, related_name="forfeit")
    at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return str(self.award)


class CloseOut(models.Model):
    """Volume of a portfolio that left the CCP's hands without an auction. Append-only."""

    class Kind(models.TextChoices):
        TERMINATION = "termination", _("Contract termination")
        CASH_SETTLEMENT = "cash_settlement", _("Cash settlement")
        OUTRIGHT_SALE = "outright_sale", _("Outright sale")
        REDEMPTION = "redemption", _("Redemption")
        RETURN = "return", _("Return to the defaulter")

    portfolio = models.ForeignKey(Portfolio, models.PROTECT, related_name="close_outs")
    kind = models.CharField(max_length=20, choices=Kind)
    volume = models.PositiveBigIntegerField(default=1)
    amount = MoneyField(signed=True, help_text="What the CCP gets. It is negative if the CCP pays.")
    at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.portfolio} {self.get_kind_display()}"
