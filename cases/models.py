from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from groundwork import clock, figures
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from groundwork.phrases import Worded
from members.models import Amounts, ClearingService, Member, User

ZERO = Decimal("0.00")


class Account(models.TextChoices):
    HOUSE = "house", _("House")
    CLIENT = "client", _("Client")


class CaseQuerySet(models.QuerySet["Case"]):
    def permanent_defaults(self) -> "CaseQuerySet":
        """The cases that put their `defaulter` out of its service."""
        return self.filter(kind=Case.Kind.MEMBER, permanent_at__isnull=False, discarded_at=None)


class Case(models.Model):
    """One default in one clearing service, from the first missed payment to its close.

    `defaulter` is the clearing member whose positions are at stake. Only in a case of the kind
    `MEMBER` has it failed itself. In the others, `party` names the one that has.
    """

    class Kind(models.TextChoices):
        MEMBER = "member", _("A clearing member's default")
        CLIENT = "client", _("A client's default")
        LINKED = "linked", _("A default at a linked CCP")

    class Stage(models.TextChoices):
        OPERATIONAL = "operational", _("Operational default")
        CURED = "cured", _("Cured")
        PERMANENT = "permanent", _("Permanent default")
        UNDER_WAY = "under_way", _("Under way")
        CLOSED = "closed", pgettext_lazy("case", "Closed")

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
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.MEMBER)
    party = models.CharField(max_length=200, blank=True)
    default_date = models.DateField(_("Date of default"))
    opened_at = models.DateTimeField(db_default=ClockTimestamp())
    # None while a member's default is only operational (Art. 5), and for good if it was cured.
    permanent_at = models.DateTimeField(null=True, blank=True)
    first_announced_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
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

    objects = CaseQuerySet.as_manager()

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
                condition=Q(kind="member", discarded_at=None)
                & (Q(closed_at=None) | Q(permanent_at__isnull=False)),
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

    @property
    def stage(self) -> Stage:
        if not (self.is_assisted or self.permanent_at):
            return self.Stage.CURED if self.closed_at else self.Stage.OPERATIONAL
        if self.closed_at:
            return self.Stage.CLOSED
        return self.Stage.UNDER_WAY if self.is_assisted else self.Stage.PERMANENT

    @property
    def is_assisted(self) -> bool:
        """The CCP only helps `defaulter`, which has applied to it. No mutual resource is used."""
        return self.kind != self.Kind.MEMBER

    @property
    def failed(self) -> str:
        """The name of whoever is in default."""
        return self.party or str(self.defaulter)

    @property
    def member_in_default(self) -> Member | None:
        return None if self.is_assisted else self.defaulter

    @property
    def applicant(self) -> Member | None:
        return self.defaulter if self.is_assisted else None

    @property
    def is_managed(self) -> bool:
        """Whether it is past any operational default, so that positions can be sold (Art. 7)."""
        return self.stage not in (self.Stage.OPERATIONAL, self.Stage.CURED)

    @property
    def shares_losses(self) -> bool:
        """Only a member's own permanent default draws on the mutual resources."""
        return self.is_managed and not self.is_assisted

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
    """A member not in default when a default became permanent, and its fund then. Append-only."""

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


class Deadline(Worded):
    """Something owed by a time. Its sentence says what, and from whom."""

    class Reminder(models.TextChoices):
        NEAR = "near"
        MISSED = "missed"

    case = models.ForeignKey(Case, models.PROTECT, related_name="deadlines")
    key = models.CharField(max_length=100, help_text="By which its own app finds it.")
    # The institution that is reminded. None for the CCP's staff, and for those with no account.
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    article = models.CharField(max_length=60, help_text="In English, and translated when shown.")
    link = models.CharField(max_length=200, help_text="Where it is done.")
    due_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True, help_text="When it was met, or ceased to be owed.")
    reminded = models.CharField(
        max_length=10, choices=Reminder, blank=True, help_text="The last one sent for this time."
    )

    class Meta:
        ordering = ["due_at", "id"]
        constraints = [models.UniqueConstraint(fields=["case", "key"], name="one_deadline")]

    def get_absolute_url(self) -> str:
        return f"{reverse('case', args=[self.case_id])}#deadline-{self.pk}"

    @cached_property
    def now(self) -> datetime:
        """The database's time when this copy was read. Lists annotate it."""
        return clock.now()

    @property
    def is_missed(self) -> bool:
        return not self.ended_at and self.due_at <= self.now

    @property
    def citation(self) -> str:
        return gettext(self.article)


class Announcement(Worded):
    """What the CCP has told the market of a case (Art. 7(xiii)). Append-only."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="announcements")
    published_at = models.DateTimeField(db_default=ClockTimestamp())

    class Meta:
        ordering = ["-id"]
