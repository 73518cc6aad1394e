from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from groundwork import figures
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import Amounts, ClearingService, Member, User

ZERO = Decimal("0.00")


class Account(models.TextChoices):
    HOUSE = "house", _("House")
    CLIENT = "client", _("Client")


class Case(models.Model):
    """One member's default in one clearing service."""

    RESOURCES = (
        *("house_margin", "client_margin", "default_fund"),
        *("house_unpaid", "house_receivable", "client_unpaid", "client_receivable"),
        *("disclosed_reserve", "first_tranche", "remaining_reserve"),
    )

    service = models.ForeignKey(
        ClearingService, models.PROTECT, related_name="cases", verbose_name=_("Clearing service")
    )
    defaulter = models.ForeignKey(
        Member, models.PROTECT, related_name="defaults", verbose_name=_("Defaulter")
    )
    default_date = models.DateField(_("Date of default"))
    opened_at = models.DateTimeField(db_default=ClockTimestamp())
    first_announced_at = models.DateTimeField(null=True, blank=True)
    discarded_at = models.DateTimeField(null=True, blank=True)

    house_margin = MoneyField(_("House margin"), default=ZERO)
    client_margin = MoneyField(
        _("Client margin"), default=ZERO, help_text=_("Covers client portfolios only (Art. 19(i)).")
    )
    default_fund = MoneyField(_("Defaulter's default fund"), default=ZERO)
    house_unpaid = MoneyField(
        _("Unpaid on the house account"),
        default=ZERO,
        help_text=_("Leave out the market's move since the last settled mark-to-market."),
    )
    house_receivable = MoneyField(_("Receivable on the house account"), default=ZERO)
    client_unpaid = MoneyField(_("Unpaid on the client account"), default=ZERO)
    client_receivable = MoneyField(_("Receivable on the client account"), default=ZERO)
    disclosed_reserve = MoneyField(
        _("CCP's disclosed risk reserve"),
        default=ZERO,
        help_text=_("As disclosed to members at the end of the last financial year."),
    )
    first_tranche = MoneyField(
        _("CCP's first tranche"),
        default=ZERO,
        help_text=_("At most 10 per cent of the disclosed reserve (Art. 19(iii))."),
    )
    remaining_reserve = MoneyField(_("CCP's remaining reserve"), default=ZERO)

    # Kept by `bidding.holdings`, as the defaulter's collateral is sold.
    house_proceeds = MoneyField(_("Proceeds of house collateral"), default=ZERO)
    client_proceeds = MoneyField(_("Proceeds of client collateral"), default=ZERO)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="first_tranche_within_a_tenth",
                condition=Q(disclosed_reserve__gte=F("first_tranche") * 10),
            ),
            models.UniqueConstraint(
                name="one_case_per_default",
                fields=["service", "defaulter"],
                condition=Q(discarded_at=None),
                violation_error_message=_("This member already has a case in this service."),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"D-{self.pk:04d}"

    def clean(self) -> None:
        if self.first_tranche * 10 > self.disclosed_reserve:
            most = (self.disclosed_reserve / 10).quantize(ZERO, "ROUND_DOWN")
            message = _(
                "The first tranche is at most 10 per cent of the disclosed reserve, "
                "which is %(most)s (Art. 19(iii))."
            )
            raise ValidationError({"first_tranche": message % {"most": figures.money(most)}})

    @property
    def collateral_proceeds(self) -> dict[str, Decimal]:
        """They add to each account's margin (Annex 4, I(iv))."""
        return {Account.HOUSE: self.house_proceeds, Account.CLIENT: self.client_proceeds}

    @property
    def net_unpaid(self) -> dict[str, Decimal]:
        """What each account failed to pay, less what it is owed (Art. 18)."""
        return {
            Account.HOUSE: self.house_unpaid - self.house_receivable,
            Account.CLIENT: self.client_unpaid - self.client_receivable,
        }


class Survivor(Amounts):
    """A member not in default when the case opened, and its contribution then. Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="survivors")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["member__code"]
        constraints = [models.UniqueConstraint(fields=["case", "member"], name="one_survivor")]

    def __str__(self) -> str:
        return str(self.member)


class Undertaking(models.Model):
    """A promise of confidentiality, by a member or by one of the DMG. Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="undertakings")
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    giver = models.ForeignKey(User, models.PROTECT, related_name="+")
    employer = models.CharField(max_length=200, blank=True)
    terms = models.TextField(help_text="The words as the giver saw them.")
    given_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["case", "member"], name="one_undertaking_per_member"),
            models.UniqueConstraint(fields=["case", "giver"], name="one_undertaking_per_person"),
        ]

    def __str__(self) -> str:
        return f"{self.giver} / {self.case}"


class Recusal(models.Model):
    """One of the DMG who sees no more of a case (Art. 27). Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="recusals")
    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField()
    recused_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "person"], name="one_recusal")]

    def __str__(self) -> str:
        return f"{self.person} / {self.case}"
