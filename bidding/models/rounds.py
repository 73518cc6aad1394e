from datetime import datetime
from functools import cache, cached_property

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bidding import units
from bidding.models.terms import Terms
from cases.models import Case
from groundwork import clock
from members.models import Member
from portfolios.models import Portfolio, Quote, Valuation
from rulebooks import winners


class Phase(models.TextChoices):
    DRAFT = "draft", _("Draft")
    ANNOUNCED = "announced", _("Announced")
    OPEN = "open", _("Open for bids")
    CLOSED = "closed", _("Closed, still sealed")
    UNSEALED = "unsealed", _("Unsealed")
    DECIDED = "decided", _("Decided")
    CANCELLED = "cancelled", _("Cancelled")


@cache
def _case_reference(case_id: int) -> str:
    return Case(pk=case_id).reference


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
        return f"{_case_reference(self.case_id)}-R{self.number}"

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


class Lot(Terms):
    """A portfolio on offer in a round."""

    class Outcome(models.TextChoices):
        SOLD = "sold", _("Sold")
        PARTLY_SOLD = "partly_sold", _("Partly sold")
        FAILED = "failed", pgettext_lazy("lot", "Failed")

    round = models.ForeignKey(Round, models.CASCADE, related_name="lots")
    portfolio = models.ForeignKey(Portfolio, models.PROTECT, related_name="lots")
    valuation = models.ForeignKey(
        Valuation, models.PROTECT, related_name="+", help_text="The latest until the round closes."
    )
    attempt = models.PositiveIntegerField(help_text="One more than its decided rounds before.")
    volume = models.PositiveBigIntegerField(default=1)
    outcome = models.CharField(max_length=12, choices=Outcome, blank=True)
    next_round_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["round", "portfolio"], name="one_lot")]

    def __str__(self) -> str:
        return f"{self.round} {self.portfolio}"

    def get_absolute_url(self) -> str:
        return reverse("lot", args=[self.pk])

    @property
    def has_terms(self) -> bool:
        """Whether there is more to say than that the highest amount wins."""
        optional = (self.reserve, self.tick, self.bid_limit)
        return self.portfolio.quote != Quote.AMOUNT or any(term is not None for term in optional)

    @property
    def price_unit(self) -> str:
        return units.price_unit(self.portfolio.quote)

    @property
    def rules(self) -> winners.Terms:
        return winners.Terms(
            direction=winners.Direction.SELL
            if self.portfolio.lowest_wins
            else winners.Direction.BUY,
            reserve=self.reserve,
            tick=self.tick,
            bid_limit=self.bid_limit,
            method=winners.Method(self.method),
            volume=self.volume,
            unit=self.unit,
            minimum=self.minimum,
            ties=winners.Ties(self.ties),
        )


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
