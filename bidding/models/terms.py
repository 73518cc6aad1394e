from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from portfolios.models import Portfolio


def price_field(*args: Any, **kwargs: Any) -> Any:
    """An amount, a price per 100 of face value, or a rate: the portfolio's `quote` says which."""
    return models.DecimalField(*args, **{"max_digits": 24, "decimal_places": 4, **kwargs})


class Method(models.TextChoices):
    WHOLE = "whole", _("Whole, to the best bid")
    AMERICAN = "american", _("American: each winner gets its own price")
    DUTCH = "dutch", _("Dutch: all winners get the marginal price")
    QUANTITY = "quantity", _("Quantity: the price is fixed")


class Terms(models.Model):
    """The terms of Annex 13-3. Volumes are in 10,000s of face value, and a whole lot is 1."""

    FIELDS = ("method", "fixed_price", "reserve", "tick", "unit", "minimum", "bid_limit", "ties")

    class Ties(models.TextChoices):
        TIME = "time", _("The earlier bid first")
        PRO_RATA = "pro-rata", _("Pro rata")

    method = models.CharField(_("Method"), max_length=10, choices=Method, default=Method.WHOLE)
    fixed_price = price_field(_("Fixed price"), null=True, blank=True)
    reserve = price_field(_("Reserve price"), null=True, blank=True)
    tick = price_field(_("Price step"), null=True, blank=True)
    unit = models.PositiveIntegerField(
        _("Volume step"), default=1, validators=[MinValueValidator(1)]
    )
    minimum = models.PositiveIntegerField(
        _("Least volume of a bid"), default=1, validators=[MinValueValidator(1)]
    )
    bid_limit = models.PositiveIntegerField(
        _("Most bids from one member"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    ties = models.CharField(
        _("At the marginal price"), max_length=10, choices=Ties, default=Ties.TIME
    )

    class Meta:
        abstract = True

    @property
    def takes_price(self) -> bool:
        return self.method != Method.QUANTITY

    @property
    def takes_volume(self) -> bool:
        return self.method != Method.WHOLE


class PlannedTerms(Terms):
    """The terms for a portfolio's next round. Its lot takes a copy, which cannot change."""

    portfolio = models.OneToOneField(Portfolio, models.CASCADE, related_name="planned_terms")

    def __str__(self) -> str:
        return str(self.portfolio)
