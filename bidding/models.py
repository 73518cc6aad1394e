import uuid
from datetime import datetime
from functools import cached_property

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from groundwork import clock
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Member, User
from portfolios.models import Portfolio, Valuation


class Phase(models.TextChoices):
    DRAFT = "draft", _("Draft")
    ANNOUNCED = "announced", _("Announced")
    OPEN = "open", _("Open for bids")
    CLOSED = "closed", _("Closed, still sealed")
    UNSEALED = "unsealed", _("Unsealed")
    DECIDED = "decided", _("Decided")
    CANCELLED = "cancelled", _("Cancelled")


class Round(models.Model):
    """One bidding window, [opens_at, closes_at), for one or more portfolios of a case."""

    class State(models.TextChoices):
        """Open and closed are not stored: they follow from the clock, so no worker can be late."""

        DRAFT = "draft"
        ANNOUNCED = "announced"
        UNSEALED = "unsealed"
        DECIDED = "decided"
        CANCELLED = "cancelled"

    case = models.ForeignKey(Case, models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    opens_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    closing_record = models.JSONField(null=True, help_text="Signed at unsealing.")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["case", "number"], name="one_round_per_number"),
            models.CheckConstraint(
                name="window_opens_before_it_closes", condition=Q(opens_at__lt=F("closes_at"))
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"{Case(pk=self.case_id).reference}-R{self.number}"

    @cached_property
    def now(self) -> datetime:
        """The database's time when this copy was read. Lists annotate it, to save a query each."""
        return clock.now()

    @property
    def phase(self) -> Phase:
        if self.state != self.State.ANNOUNCED or self.now < self.opens_at:
            return Phase(self.state)
        return Phase.OPEN if self.now < self.closes_at else Phase.CLOSED

    @property
    def is_unsealed(self) -> bool:
        return self.state in (self.State.UNSEALED, self.State.DECIDED)


class Lot(models.Model):
    """A portfolio on offer in a round."""

    class Outcome(models.TextChoices):
        SOLD = "sold", _("Sold")
        FAILED = "failed", _("Failed")

    round = models.ForeignKey(Round, models.CASCADE, related_name="lots")
    portfolio = models.ForeignKey(Portfolio, models.PROTECT, related_name="lots")
    valuation = models.ForeignKey(
        Valuation, models.PROTECT, related_name="+", help_text="The latest until the round closes."
    )
    attempt = models.PositiveIntegerField(help_text="One more than the times that it has failed.")
    outcome = models.CharField(max_length=12, choices=Outcome, blank=True)
    next_round_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["round", "portfolio"], name="one_lot")]

    def __str__(self) -> str:
        return f"{self.round} {self.portfolio}"

    def get_absolute_url(self) -> str:
        return reverse("lot", args=[self.pk])


class Invitation(models.Model):
    """Append-only."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="invitations")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    obliged = models.BooleanField(default=True)

    class Meta:
        ordering = ["member__code"]
        constraints = [models.UniqueConstraint(fields=["round", "member"], name="one_invitation")]

    def __str__(self) -> str:
        return f"{self.round} {self.member}"


class Bid(models.Model):
    """A member's bid on a lot, or its withdrawal. Append-only: the last one in time stands."""

    class Kind(models.TextChoices):
        BID = "bid", _("Bid")
        WITHDRAWAL = "withdrawal", _("Withdrawal")

    class Channel(models.TextChoices):
        BROWSER = "browser", _("Browser")
        API = "api", _("API")

    # `id` orders bids received in the same microsecond. It is never shown: `reference` is.
    reference = models.UUIDField(default=uuid.uuid4, unique=True)
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="bids", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    sender = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    channel = models.CharField(max_length=10, choices=Channel)
    received_at = models.DateTimeField()
    idempotency_key = models.CharField(max_length=100)
    sealed = models.BinaryField()
    digest = models.CharField(max_length=64)
    key_id = models.CharField(max_length=16)
    signature = models.CharField(max_length=128)

    class Meta:
        ordering = ["received_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["lot", "member", "idempotency_key"], name="sending_twice_is_bidding_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.reference)

    def get_absolute_url(self) -> str:
        return reverse("receipt", args=[self.reference])


class RankedBid(models.Model):
    """A bid that stood at the close, as unsealing opened it. Append-only."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="ranking")
    bid = models.OneToOneField(Bid, models.PROTECT, related_name="+")
    rank = models.PositiveIntegerField()
    pseudonym = models.CharField(max_length=10)
    price = MoneyField(signed=True)

    class Meta:
        ordering = ["rank"]
        constraints = [models.UniqueConstraint(fields=["lot", "rank"], name="one_bid_per_rank")]

    def __str__(self) -> str:
        return self.pseudonym


class Advice(models.Model):
    """What one of the DMG recommends for a lot (Art. 36(iv)). Append-only."""

    class Recommendation(models.TextChoices):
        ACCEPT = "accept", _("Accept the best bid")
        OTHER = "other", _("Accept another bid")
        FAIL = "fail", _("Fail the lot")

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="advice")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    recommendation = models.CharField(max_length=10, choices=Recommendation)
    comment = models.TextField(blank=True)
    given_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_recommendation_display()


class Award(models.Model):
    """An accepted bid. Append-only."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="awards")
    ranked = models.OneToOneField(RankedBid, models.PROTECT, related_name="award")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    price = MoneyField(signed=True)
    awarded_at = models.DateTimeField(db_default=ClockTimestamp())

    def __str__(self) -> str:
        return f"{self.lot} {self.member}"
