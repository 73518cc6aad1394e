from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bidding.models.terms import price_field
from cases.models import ZERO, Account, Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Member
from rulebooks.lots import PositionSide, worth

REFERENCE_LENGTH = 40


class ListedPosition(models.Model):
    """The defaulter's net lots in one contract and account. Its sums want `selectors.positions`."""

    class Side(models.TextChoices):
        LONG = "long", pgettext_lazy("position", "Long")
        SHORT = "short", pgettext_lazy("position", "Short")

    case = models.ForeignKey(Case, models.PROTECT, related_name="listed_positions")
    contract = models.CharField(max_length=40)
    account = models.CharField(max_length=10, choices=Account)
    side = models.CharField(max_length=10, choices=Side)
    lots = models.PositiveIntegerField()
    multiplier = price_field(help_text="The money in one lot at a price of 1.")
    settled_price = price_field(help_text="The last that the defaulter settled.")

    class Meta:
        ordering = ["contract", "-account"]
        constraints = [
            models.UniqueConstraint(fields=["case", "contract", "account"], name="one_net_position")
        ]

    def __str__(self) -> str:
        return f"{self.contract}/{self.account}"

    def get_absolute_url(self) -> str:
        return reverse("listed-position", args=[self.pk])

    def worth(self, lots: int, price: Decimal) -> Decimal:
        return worth(PositionSide(self.side), lots, self.multiplier, price)

    @property
    def order(self) -> "Order | None":
        """The latest. It replaces those before it."""
        return next(iter(self.orders.all()), None)

    @property
    def fills(self) -> list["Fill"]:
        return [fill for order in self.orders.all() for fill in order.standing_fills]

    @property
    def settlements(self) -> list["Settlement"]:
        return [each for each in self.proposed_settlements.all() if each.done_at]

    @property
    def liquidated_lots(self) -> int:
        return sum(fill.lots for fill in self.fills)

    @property
    def settled_lots(self) -> int:
        return sum(each.lots for each in self.settlements)

    @property
    def open_lots(self) -> int:
        return self.lots - self.liquidated_lots - self.settled_lots

    @property
    def unfilled_lots(self) -> int:
        """What the latest order has yet to close."""
        order = self.order
        if not order or order.ended_at:
            return 0
        return min(order.lots - sum(fill.lots for fill in order.standing_fills), self.open_lots)

    @property
    def market_loss(self) -> Decimal:
        """On the lots that are closed, from the last settled price. Negative for a gain."""
        closed: list[Fill | Settlement] = [*self.fills, *self.settlements]
        return sum(
            (self.worth(each.lots, self.settled_price - each.price) for each in closed), ZERO
        )

    @property
    def unpaid_compensation(self) -> Decimal:
        """Without the CCP's own part, which other members should never bear."""
        return sum((each.charged - each.kept for each in self.settlements if each.is_owed), ZERO)

    @property
    def loss(self) -> Decimal:
        return self.market_loss + self.unpaid_compensation


class Order(models.Model):
    """The order to the market (Art. 72, 82). Its time is a deadline of the case."""

    position = models.ForeignKey(ListedPosition, models.PROTECT, related_name="orders")
    lots = models.PositiveIntegerField()
    limit = price_field(help_text="The floor for a long position, or the ceiling for a short one.")
    issued_at = models.DateTimeField(db_default=ClockTimestamp())
    ended_at = models.DateTimeField(
        null=True, help_text="When it was replaced, or settled by force."
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"forced-order-{self.pk}"

    @property
    def standing_fills(self) -> list["Fill"]:
        return [fill for fill in self.fills.all() if not fill.struck_at]


class Fill(models.Model):
    order = models.ForeignKey(Order, models.PROTECT, related_name="fills")
    reference = models.CharField(max_length=REFERENCE_LENGTH, help_text="The market's trade id.")
    date = models.DateField()
    lots = models.PositiveIntegerField()
    price = price_field()
    struck_at = models.DateTimeField(null=True, help_text="When it was struck out as an error.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.reference


class Settlement(models.Model):
    """Lots ended against other participants'. Until `done_at` it is only a proposal's detail."""

    class Kind(models.TextChoices):
        FORCED = "forced", _("Forced settlement")
        CASH = "cash", _("Cash differential compensation")
        DELIVERY = "delivery", _("Delivery distribution")

    position = models.ForeignKey(
        ListedPosition, models.CASCADE, related_name="proposed_settlements"
    )
    kind = models.CharField(max_length=10, choices=Kind)
    lots = models.PositiveIntegerField()
    price = price_field()
    previous_price = price_field(help_text="At which the other participants were last settled.")
    inputs = models.JSONField(help_text="Files for `calculate`, by kind.")
    seed = models.CharField(max_length=32, blank=True, help_text="Of a delivery's draw.")
    charged = MoneyField(default=ZERO, help_text="The compensation that the defaulter owes.")
    kept = MoneyField(default=ZERO, help_text="The CCP's part of it.")
    done_at = models.DateTimeField(null=True)
    paid_at = models.DateTimeField(null=True, help_text="When staff recorded the compensation.")
    payment_reference = models.CharField(max_length=REFERENCE_LENGTH, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="paid_only_when_done", condition=Q(paid_at=None) | Q(done_at__isnull=False)
            )
        ]

    def __str__(self) -> str:
        return f"forced-compensation-{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("listed-settlement", args=[self.pk])

    @property
    def is_owed(self) -> bool:
        return bool(self.done_at and self.charged and not self.paid_at)


class Share(models.Model):
    """One participant's lots in a settlement, and what it receives for them. Append-only."""

    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="shares")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    client = models.CharField(max_length=40, blank=True, help_text="Blank for the member itself.")
    lots = models.PositiveIntegerField()
    variation = MoneyField(signed=True, help_text="Since the previous price. Negative: it pays.")
    difference = MoneyField(default=ZERO, help_text="The cash differential of Art. 75.")
    compensation = MoneyField(default=ZERO)

    class Meta:
        ordering = ["-settlement_id", "id"]
        constraints = [
            models.UniqueConstraint(fields=["settlement", "member", "client"], name="one_share")
        ]

    def __str__(self) -> str:
        return f"{self.member} {self.client}"

    @property
    def total(self) -> Decimal:
        return self.variation + self.difference + self.compensation
