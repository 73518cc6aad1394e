from typing import Any

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from groundwork import roles
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField, Named
from groundwork.phrases import Worded

plain_code = RegexValidator(
    r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z", _("Use letters, digits, hyphens and underscores only.")
)


def not_a_reserved_payer(code: str) -> None:
    if code.lower() in ("ccp", "defaulter"):
        raise ValidationError(_("“ccp” and “defaulter” name other payers in an allocation."))


class Product(models.TextChoices):
    IRS = "irs", _("Interest rate swaps")
    FX = "fx", _("Foreign exchange")
    BOND = "bond", _("Bonds")
    REPO = "repo", _("Repo positions")
    COLLATERAL = "collateral", _("Bond collateral")


class ListedProduct(models.TextChoices):
    """Standard contracts. A defaulter's are closed out in the market, and never auctioned."""

    STANDARD_RATES = "standard-rates", _("Standard interest rate derivatives")
    COMMODITY = "commodity", _("Commodity derivatives")
    FUTURES = "futures", _("Futures")


class Authority(models.TextChoices):
    """A post authority (Annex 16-2): the kinds of auction that an institution may enter."""

    DERIVATIVES = "derivatives", _("Swap and FX auctions")
    BONDS = "bonds", _("Bond, repo and collateral auctions")

    @classmethod
    def needed_for(cls, product: str) -> "Authority":
        return cls.DERIVATIVES if product in (Product.IRS, Product.FX) else cls.BONDS


def usual_authorities() -> list[str]:
    """The disposal platform has to be applied for (Art. 62); the default website does not."""
    return [Authority.DERIVATIVES.value]


class ClearingService(Named):
    """A market that the CCP clears, with a default fund of its own."""

    code = models.CharField(_("Code"), max_length=20, unique=True, validators=[plain_code])
    product = models.CharField(
        _("Product"),
        max_length=20,
        choices=[
            (each.value, each.label)
            for each in (Product.IRS, Product.FX, Product.BOND, *ListedProduct)
        ],
        default=Product.IRS,
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("clearing service")

    @property
    def is_listed(self) -> bool:
        return self.product in ListedProduct.values


class Member(Named):
    """An institution. Its code stands in signed receipts and allocations, so it never changes."""

    code = models.CharField(
        _("Account number"),
        max_length=32,
        validators=[plain_code, not_a_reserved_payer],
        help_text=_("It stands in receipts and allocations, and cannot be changed later."),
    )
    authorities = models.JSONField(_("Post authorities"), default=usual_authorities, blank=True)
    trader_limit = MoneyField(
        _("Limit on a trader's bids"),
        null=True,
        blank=True,
        help_text=_("The most that a trader may commit on one lot, whichever side pays."),
    )
    confirms_bids = models.BooleanField(_("A second person confirms each bid"), default=False)
    contact_name = models.CharField(_("Contact's name"), max_length=200, blank=True)
    contact_phone = models.CharField(_("Contact's phone number"), max_length=40, blank=True)
    contact_email = models.EmailField(_("Contact's email"), blank=True)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                Lower("code"),
                name="member_code_is_unique",
                violation_error_message=_("Another member has this account number."),
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("member", args=[self.pk])

    @property
    def authority_labels(self) -> list[Any]:
        return [Authority(value).label for value in self.authorities]


class Amounts(models.Model):
    fund = MoneyField(_("Default fund contribution"))
    supplementary = MoneyField(
        _("Supplementary contribution"),
        help_text=_("The most that can be called on top of the fund (Art. 19(v))."),
    )

    class Meta:
        abstract = True


class Contribution(Amounts):
    """What a member has in a service's default fund. It makes it a member of the service."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="contributions")
    service = models.ForeignKey(
        ClearingService,
        models.PROTECT,
        related_name="contributions",
        verbose_name=_("Clearing service"),
    )

    class Meta:
        ordering = ["service__code", "member__code"]
        constraints = [
            models.UniqueConstraint(fields=["member", "service"], name="one_contribution")
        ]

    def __str__(self) -> str:
        return f"{self.member} / {self.service}"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)


class User(Named, AbstractBaseUser):
    """One person with one role. An address has one account, so the DMG cannot also bid."""

    username = models.CharField(_("Operator ID"), max_length=50, unique=True)
    email = models.EmailField(_("Email"))
    role = models.CharField(_("Role"), max_length=20, choices=roles.Role)
    member = models.ForeignKey(Member, models.PROTECT, null=True, blank=True, related_name="users")
    employer = models.CharField(_("Employer"), max_length=200, blank=True)
    certificate = models.CharField(_("CFCA certificate"), max_length=100, blank=True)
    is_active = models.BooleanField(default=True)
    is_demo = models.BooleanField(default=False)
    last_notice_read = models.BigIntegerField(default=0)

    objects = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_account_per_id",
                violation_error_message=_("This operator ID is taken."),
            ),
            models.UniqueConstraint(
                Lower("email"),
                name="one_account_per_address",
                violation_error_message=_("This email address already has an account."),
            ),
            models.CheckConstraint(
                name="only_members_people_act_for_a_member",
                condition=Q(role__in=sorted(roles.MEMBERS), member__isnull=False)
                | Q(role__in=sorted(roles.REVIEWERS), member__isnull=True),
            ),
            models.CheckConstraint(
                name="dmg_names_its_employer",
                condition=~Q(role="dmg", employer=""),
                violation_error_message=_("A member of the DMG has to name an employer."),
            ),
        ]

    @property
    def may_enter(self) -> bool:
        """The demo's password is public, so its accounts work in demo mode alone."""
        return self.is_active and (settings.DEMO_MODE or not self.is_demo)

    @property
    def may_bid(self) -> bool:
        return self.role in roles.BIDDERS

    @property
    def oversees(self) -> bool:
        return self.role in roles.OVERSEERS

    @property
    def institution(self) -> Member:
        """The member that this person acts for. Only members' people have one."""
        assert self.member is not None
        return self.member


class ApiToken(models.Model):
    """Acts as its owner. Only a hash is kept, so a copy of the database gives no way in."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    label = models.CharField(
        _("Label"), max_length=100, help_text=_("Name the system that will use it.")
    )
    # None from its approval until its owner collects the secret.
    digest = models.CharField(max_length=64, unique=True, null=True, blank=True)
    created_at = models.DateTimeField(db_default=ClockTimestamp())
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.label


class Notice(Worded):
    """A message from the CCP to all of a member's people."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="notices")
    link = models.CharField(max_length=200)
    sent_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]
