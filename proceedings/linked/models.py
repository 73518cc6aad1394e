"""In the rules, this CCP has the part of Shanghai Clearing House and the other OTC Clear's."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bidding.models import Round
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import ClearingService, Member
from rulebooks import link_adequacy, net_sum
from rulebooks.money import Fen, from_fen, to_fen


def in_fen(row: models.Model, name: str) -> Fen:
    return to_fen(getattr(row, name), name)


class Link(models.Model):
    """An institution that clears with a service as a CCP: it has operators, but no fund."""

    ccp = models.ForeignKey(
        Member, models.PROTECT, related_name="links", verbose_name=_("Linked CCP")
    )
    service = models.ForeignKey(
        ClearingService, models.PROTECT, related_name="+", verbose_name=_("Clearing service")
    )

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["ccp", "service"], name="one_link")]

    def __str__(self) -> str:
        return f"{self.ccp} / {self.service}"

    def get_absolute_url(self) -> str:
        return reverse("link", args=[self.pk])


class Screening(models.Model):
    """The check on one bidder in a round (Art. 45(iv)1). The latest stands. Append-only."""

    AMOUNTS = ("requirement", "tolerance", "paid")

    round = models.ForeignKey(Round, models.PROTECT, related_name="screenings")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    requirement = MoneyField(_("Further margin needed if it wins"))
    tolerance = MoneyField(_("Margin tolerance left"))
    paid = MoneyField(_("Special margin paid"))

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.round} {self.member}"

    @property
    def owed(self) -> Decimal:
        amounts = {name: in_fen(self, name) for name in self.AMOUNTS}
        return from_fen(link_adequacy.special_margin_owed(**amounts))


class Certificate(models.Model):
    """A link's termination, with the figures of its net sum. The latest stands. Append-only."""

    class Side(models.TextChoices):
        LINKED = "linked", _("The linked CCP")
        OWN = "own", _("This CCP")

    AMOUNTS = ("close_out_value", "other_amounts", "margin_balance", "collateral_account")
    FIELDS = ("defaulting", "terminated_on", *AMOUNTS)

    link = models.ForeignKey(Link, models.PROTECT, related_name="certificates")
    defaulting = models.CharField(_("In default"), max_length=10, choices=Side)
    terminated_on = models.DateField(_("Early termination date"))
    close_out_value = MoneyField(
        _("Close-out value of all contracts"),
        signed=True,
        help_text=_("Positive if the linked CCP owes it to this CCP."),
    )
    other_amounts = MoneyField(
        _("Other amounts due"),
        signed=True,
        help_text=_("With the same sign. They count only if the linked CCP is in default."),
    )
    margin_balance = MoneyField(_("This CCP's margin, held by the linked CCP"))
    collateral_account = MoneyField(_("The linked CCP's cash, held by this CCP"))
    issued_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"N-{self.pk:04d}"

    def get_absolute_url(self) -> str:
        return reverse("net-sum-certificate", args=[self.pk])

    @cached_property
    def close_out(self) -> net_sum.CloseOut:
        own = self.defaulting == self.Side.OWN
        return net_sum.close_out(
            net_sum.Termination(
                defaulting_ccp=net_sum.LinkedCcp.SHCH if own else net_sum.LinkedCcp.OTC_CLEAR,
                close_out_values={"all": in_fen(self, "close_out_value")},
                other_amounts={"all": in_fen(self, "other_amounts")},
                margin_balance=in_fen(self, "margin_balance"),
                prc_collateral_account=in_fen(self, "collateral_account"),
            )
        )
