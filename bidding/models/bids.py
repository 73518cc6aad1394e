import uuid

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bidding.models.rounds import Lot, Round
from bidding.models.terms import price_field
from groundwork.clock import ClockTimestamp
from members.models import Member, User


class Bid(models.Model):
    """A member's bid on a lot, or its withdrawal. Append-only: `standing.py` says which stand."""

    class Kind(models.TextChoices):
        BID = "bid", _("Bid")
        WITHDRAWAL = "withdrawal", _("Withdrawal")

    class Channel(models.TextChoices):
        BROWSER = "browser", _("Browser")
        API = "api", _("API")
        EMERGENCY = "emergency", _("Emergency form")

    # `id` orders bids received in the same microsecond. It is never shown: `reference` is.
    reference = models.UUIDField(default=uuid.uuid4, unique=True)
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="bids", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    sender = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    confirmer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    withdraws = models.UUIDField(null=True, help_text="One bid of a ladder. If empty, all of them.")
    channel = models.CharField(max_length=10, choices=Channel)
    received_at = models.DateTimeField()
    idempotency_key = models.CharField(max_length=100)
    rung = models.PositiveIntegerField(default=0, help_text="Its place among those sent together.")
    sealed = models.BinaryField()
    digest = models.CharField(max_length=64)
    key_id = models.CharField(max_length=16)
    signature = models.CharField(max_length=128)

    class Meta:
        ordering = ["received_at", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["lot", "member", "idempotency_key", "rung"],
                name="sending_twice_is_bidding_once",
            ),
            models.CheckConstraint(
                name="nobody_confirms_alone", condition=~Q(confirmer=F("sender"))
            ),
        ]

    def __str__(self) -> str:
        return str(self.reference)

    def get_absolute_url(self) -> str:
        return reverse("receipt", args=[self.reference])


class Draft(models.Model):
    """Bids that wait for a second person of their institution. They are not bids yet."""

    class State(models.TextChoices):
        WAITING = "waiting"
        CONFIRMED = "confirmed"
        DISCARDED = "discarded"

    reference = models.UUIDField(default=uuid.uuid4, unique=True)
    round = models.ForeignKey(Round, models.PROTECT, related_name="drafts", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    sender = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    channel = models.CharField(max_length=10, choices=Bid.Channel)
    idempotency_key = models.CharField(max_length=100)
    sealed = models.BinaryField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    drafted_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["round", "member", "idempotency_key"], name="one_draft_per_key"
            )
        ]

    def __str__(self) -> str:
        return str(self.reference)

    def get_absolute_url(self) -> str:
        return reverse("draft", args=[self.reference])


class OverlookedBid(models.Model):
    """A timely emergency bid found after the unsealing. It cannot win. Append-only."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="overlooked")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    price = price_field()
    received_at = models.DateTimeField()

    class Meta:
        ordering = ["received_at", "id"]

    def __str__(self) -> str:
        return f"{self.lot} {self.member}"


class RankedBid(models.Model):
    """A bid that stood at the close, as unsealing opened it. Append-only."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="ranking")
    bid = models.OneToOneField(Bid, models.PROTECT, related_name="+")
    rank = models.PositiveIntegerField()
    pseudonym = models.CharField(max_length=10)
    price = price_field()
    volume = models.PositiveBigIntegerField(default=1)

    class Meta:
        ordering = ["rank"]
        constraints = [models.UniqueConstraint(fields=["lot", "rank"], name="one_bid_per_rank")]

    def __str__(self) -> str:
        return self.pseudonym
