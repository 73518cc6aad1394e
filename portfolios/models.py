from decimal import Decimal
from functools import cached_property

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import ZERO, Account, Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Product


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
        UNSOLD = "unsold", _("Unsold")
        SOLD = "sold", _("Sold")
        SPLIT = "split", _("Split into parts")
        CLOSED_OUT = "closed_out", _("Closed out without a sale")
        RETURNED = "returned", _("Returned")

    case = models.ForeignKey(Case, models.PROTECT, related_name="portfolios")
    # An allocation calls a portfolio by its name, and keeps names in brackets for its own use.
    name = models.CharField(
        _("Name"),
        max_length=40,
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
    product = models.CharField(max_length=20, choices=Product)
    status = models.CharField(max_length=10, choices=Status, default=Status.NEW)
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


class Position(models.Model):
    portfolio = models.ForeignKey(Portfolio, models.CASCADE, related_name="positions")
    terms = models.JSONField(help_text="As `check_portfolio` prints a position.")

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
    loaded_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(name="risk_is_positive", condition=Q(risk__gt=0))]

    def __str__(self) -> str:
        return f"{self.portfolio} {self.as_of}"

    @property
    def dv01_total(self) -> Decimal:
        return sum((Decimal(bucket["amount"]) for bucket in self.dv01), ZERO)
