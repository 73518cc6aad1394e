from decimal import Decimal
from functools import cached_property

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import ZERO, Account, Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Member, Product, User
from oversight.models import Proposal

NAME_LENGTH = 40


class Quote(models.TextChoices):
    """What a bid's price is. `quotes.py` turns each into money."""

    AMOUNT = "amount", _("Amount for the whole portfolio")
    PER_HUNDRED = "per_hundred", _("Full price per 100 of face value")
    RATE = "rate", _("Rate in per cent a year")


class Portfolio(models.Model):
    """Positions of one account that are sold together."""

    class Status(models.TextChoices):
        NEW = "new", _("Not yet offered")
        OFFERED = "offered", _("In a round")
        UNSOLD = "unsold", _("Not fully sold")
        SOLD = "sold", _("Sold")
        SPLIT = "split", _("Split into parts")
        CLOSED_OUT = "closed_out", _("Closed out without a sale")
        RETURNED = "returned", _("Returned")
        RESERVED = "reserved", _("Kept for porting")
        PORTED = "ported", _("Ported")

    # These have passed on to their parts, or left the case with their client.
    UNCOUNTED = (Status.SPLIT, Status.PORTED, Status.RETURNED)
    HELD = (Status.RESERVED, Status.NEW, Status.OFFERED, Status.UNSOLD)

    case = models.ForeignKey(Case, models.PROTECT, related_name="portfolios")
    # An allocation calls a portfolio by its name, and keeps names in brackets for its own use.
    name = models.CharField(
        _("Name"),
        max_length=NAME_LENGTH,
        validators=[
            RegexValidator(
                r"\A\w[\w .-]*\Z", _("Use letters, digits, spaces, full stops and hyphens only.")
            )
        ],
        help_text=_("Bidders see this name."),
    )
    account = models.CharField(
        _("Account"),
        max_length=10,
        choices=Account,
        help_text=_("House and client positions are never in one portfolio."),
    )
    client = models.CharField(
        max_length=32, blank=True, help_text="The code of the client that it is of."
    )
    product = models.CharField(max_length=20, choices=Product)
    status = models.CharField(max_length=10, choices=Status, default=Status.NEW)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="parts", help_text="If split."
    )
    position_count = models.PositiveIntegerField()
    quote = models.CharField(max_length=12, choices=Quote, default=Quote.AMOUNT)
    lowest_wins = models.BooleanField(
        default=False, help_text="The bidders sell bonds to the CCP, or lend to it at a rate."
    )
    volume = models.PositiveBigIntegerField(
        null=True, blank=True, help_text="Face value in 10,000s, of one bond that sells in parts."
    )
    discount_rate = models.DecimalField(
        max_digits=7, decimal_places=4, null=True, blank=True, help_text="Of collateral, per cent."
    )
    repo_amount = MoneyField(null=True, blank=True, help_text="Of the end leg.")
    repo_days = models.PositiveIntegerField(null=True, blank=True)
    settled_value = MoneyField(
        _("Last settled value"),
        signed=True,
        help_text=_(
            "The value at the last mark-to-market that the defaulter settled. "
            "The loss is counted from it."
        ),
    )
    costs = MoneyField(
        _("Hedging and other costs"),
        signed=True,
        default=ZERO,
        help_text=_("They add to the portfolio's loss. A hedging gain is negative."),
    )

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "name"],
                name="one_portfolio_per_name",
                violation_error_message=_("The case already has a portfolio of this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("portfolio", args=[self.pk])

    @cached_property
    def valuation(self) -> "Valuation":
        """The latest."""
        return self.valuations.all()[0]

    @property
    def can_be_offered(self) -> bool:
        return self.status in (self.Status.NEW, self.Status.UNSOLD)

    @property
    def is_held(self) -> bool:
        return self.status in self.HELD

    @property
    def is_collateral(self) -> bool:
        return self.product == Product.COLLATERAL

    @property
    def can_be_hedged(self) -> bool:
        """The bond service has no step of hedging (Art. 63)."""
        return self.can_be_offered and self.product in (Product.IRS, Product.FX)

    @property
    def can_be_split(self) -> bool:
        """A bond that has been offered by volume may be partly sold already."""
        if self.product in (Product.COLLATERAL, Product.REPO):
            return False
        return self.status == self.Status.NEW or (self.can_be_offered and not self.volume)


class Position(models.Model):
    portfolio = models.ForeignKey(Portfolio, models.CASCADE, related_name="positions")
    terms = models.JSONField(help_text="As `check_portfolio` prints a position.")
    hedge = models.ForeignKey("Hedge", models.CASCADE, null=True, related_name="positions")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.portfolio_id}/{self.pk}"


class Valuation(models.Model):
    """Figures from the CCP's own risk systems. A correction is a new row."""

    portfolio = models.ForeignKey(Portfolio, models.CASCADE, related_name="valuations")
    as_of = models.DateField(_("Valuation date"))
    value = MoneyField(
        _("Mark-to-market value"),
        signed=True,
        help_text=_("To whoever holds the portfolio. Negative if it is a liability."),
    )
    risk = MoneyField(
        _("Risk exposure"),
        validators=[MinValueValidator(Decimal("0.01"), _("The risk must be more than zero."))],
    )
    dv01 = models.JSONField(default=list, blank=True)
    curves = models.JSONField(default=list, blank=True)
    summary = models.JSONField(
        default=dict, blank=True, help_text="The `totals` and `cash_flows` of its positions."
    )
    loaded_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(name="risk_is_positive", condition=Q(risk__gt=0))]

    def __str__(self) -> str:
        return f"{self.portfolio} {self.as_of}"

    @property
    def move(self) -> Decimal:
        return self.value - self.portfolio.settled_value

    @property
    def dv01_total(self) -> Decimal:
        return sum((Decimal(bucket["amount"]) for bucket in self.dv01), ZERO)

    @property
    def positions(self) -> models.QuerySet[Position]:
        """Those that it values. A later hedge does not change what an earlier round disclosed."""
        later = Hedge.objects.filter(valuation__portfolio=self.portfolio_id, valuation__gt=self.pk)
        return self.portfolio.positions.filter(Q(hedge=None) | ~Q(hedge__in=later))


class Upload(models.Model):
    """A portfolio file on its way in. It is no part of the case until staff confirm it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting to be read")
        RUNNING = "running", _("Being read")
        CHECKED = "checked", _("Ready to load")
        FAILED = "failed", _("Not accepted")

    OWED = (State.QUEUED, State.RUNNING)

    case = models.ForeignKey(Case, models.CASCADE, related_name="uploads")
    uploader = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(db_default=ClockTimestamp())
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    rows_read = models.PositiveIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(
        db_default=ClockTimestamp(), help_text="When it was last sent to a worker, or heard of."
    )
    file = models.BinaryField(default=b"", help_text="Until it has been read.")
    understood = models.BinaryField(default=b"", help_text="What confirming will store.")
    preview = models.JSONField(default=dict)
    problems = models.JSONField(default=list, help_text="Errors if it failed, and else warnings.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"U-{self.pk:04d}"

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])


class Plan(models.Model):
    """A way to split or to hedge a portfolio, which staff approve (Art. 36(i) and (ii))."""

    class Kind(models.TextChoices):
        SPLIT = "split", _("Splitting plan")
        HEDGE = "hedge", _("Hedging plan")

    State = Proposal.State

    portfolio = models.ForeignKey(Portfolio, models.CASCADE, related_name="plans")
    kind = models.CharField(max_length=10, choices=Kind)
    reason = models.TextField()
    terms = models.JSONField(default=dict, help_text="How to split.")
    parts = models.JSONField(default=list, help_text="What the split comes to.")
    proposer = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(db_default=ClockTimestamp())
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    decider = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="nobody_approves_their_own_plan",
                condition=~Q(state="approved")
                | Q(decider__isnull=False) & ~Q(decider=F("proposer")),
            )
        ]

    def __str__(self) -> str:
        return f"P-{self.pk:04d}"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING


class Hedge(models.Model):
    """Trades made under an approved plan. `valuation` is the first that includes them."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="hedges")
    valuation = models.OneToOneField(Valuation, models.CASCADE, related_name="hedge")
    agent = models.ForeignKey(
        Member, models.PROTECT, related_name="+", verbose_name=_("Member that made the trades")
    )
    cost = MoneyField(
        _("Cost of the hedge"),
        signed=True,
        help_text=_("Fees and premiums paid. It adds to the portfolio's loss. A gain is negative."),
    )
    position_count = models.PositiveIntegerField()
    digest = models.CharField(max_length=64, help_text="Of the trades, to catch a second copy.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"H-{self.pk:04d}"


class TraderId(models.Model):
    """An institution's id at the trading centre, which books the transfers (Annex 15-1)."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="trader_ids")
    member = models.ForeignKey(
        Member, models.PROTECT, null=True, related_name="+", help_text="Empty for the CCP."
    )
    trader_id = models.TextField()

    class Meta:
        ordering = ["member__code"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "member"], name="one_trader_id", nulls_distinct=False
            )
        ]

    def __str__(self) -> str:
        return self.trader_id


class ExerciseDecision(models.Model):
    """Whether the CCP exercises an option that the defaulter bought (Art. 56)."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="exercise_decisions")
    trade_id = models.TextField()
    exercise = models.BooleanField()

    class Meta:
        ordering = ["trade_id"]
        constraints = [
            models.UniqueConstraint(fields=["case", "trade_id"], name="one_exercise_decision")
        ]

    def __str__(self) -> str:
        return self.trade_id
