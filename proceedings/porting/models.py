from datetime import datetime
from decimal import Decimal
from functools import partial

from django.core.signing import Signer
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cases.models import ZERO, Case
from groundwork.clock import ClockTimestamp
from groundwork.models import MoneyField
from members.models import ClearingService, Member, plain_code

link_signer = partial(Signer, salt="proceedings.porting.link", sep=".")


class GeneralMember(models.Model):
    """A member that clears for clients in a service, and may take over another's."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="general_in")
    service = models.ForeignKey(ClearingService, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["member", "service"], name="one_general_member")
        ]

    def __str__(self) -> str:
        return f"{self.member} / {self.service}"


class Porting(models.Model):
    """A case whose defaulter has clients."""

    class Source(models.TextChoices):
        DEFAULTER = "defaulter", _("The defaulter's ledger (Annex 6)")
        CCP = "ccp", _("The CCP's own list (Art. 11)")

    case = models.OneToOneField(Case, models.PROTECT, primary_key=True, related_name="porting")
    source = models.CharField(
        max_length=10, choices=Source, blank=True, help_text="Empty until the clients are listed."
    )
    proposed_list = models.JSONField(default=list, help_text="The CCP's own, as last proposed.")
    moved = MoneyField(
        signed=True,
        default=ZERO,
        help_text="What clients have paid into the case's client margin, less what has left it.",
    )

    def __str__(self) -> str:
        return str(self.case)

    def get_absolute_url(self) -> str:
        return reverse("porting", args=[self.pk])

    @property
    def account_balance(self) -> Decimal:
        """Of the client margin account at the default. It follows a correction of the case."""
        return max(self.case.client_margin - self.moved, ZERO)


class Client(models.Model):
    """A non-clearing member. It has no account: a secret link opens its own page."""

    class State(models.TextChoices):
        WAITING = "waiting", _("May be ported")
        PORTED = "ported", _("Ported")
        CLOSED = "closed", _("Closed its own positions")
        AUCTIONED = "auctioned", _("Not ported: for auction")

    porting = models.ForeignKey(Porting, models.PROTECT, related_name="clients")
    code = models.CharField(_("Client's code"), max_length=32, validators=[plain_code])
    name = models.CharField(_("Client's full name"), max_length=200)
    defaulting = models.BooleanField()
    contact_name = models.CharField(_("Contact's name"), max_length=200, blank=True)
    phone = models.CharField(_("Phone"), max_length=40, blank=True)
    mobile = models.CharField(_("Mobile phone"), max_length=40, blank=True)
    email = models.EmailField(_("Email"))
    ledger = MoneyField(_("Balance in the margin ledger"))
    requirement_last_call = MoneyField(_("Margin requirement at the last call that was met"))
    requirement_at_default = MoneyField(_("Margin requirement at the default"))

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    link_version = models.PositiveIntegerField(default=1)
    applied_at = models.DateTimeField(null=True, help_text="When its approved Annex 9 came in.")
    new_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    consented_at = models.DateTimeField(null=True)
    transferred = MoneyField(null=True, help_text="The margin that left the case with it.")

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["porting", "code"], name="one_client_per_code"),
            models.CheckConstraint(
                name="ported_on_application_and_consent",
                condition=~Q(state="ported")
                | Q(defaulting=False, applied_at__isnull=False, consented_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("porting-client", args=[self.pk])

    @property
    def case(self) -> Case:
        return self.porting.case

    @property
    def is_waiting(self) -> bool:
        return self.state == self.State.WAITING

    @property
    def has_left(self) -> bool:
        return self.state in (self.State.PORTED, self.State.CLOSED)

    @property
    def key(self) -> str:
        return link_signer().sign(f"{self.pk}-{self.link_version}")

    @property
    def secret_url(self) -> str:
        return f"{reverse('own-porting')}?key={self.key}"


class FundNotification(models.Model):
    """What a client has to pay straight to the CCP while it waits (Art. 13; Annex 7)."""

    AMOUNTS = ("margin", "settlement", "special_margin", "other")
    # From its deadline, which can be moved. `standing.Book` fills it in.
    due_at: datetime

    client = models.ForeignKey(Client, models.PROTECT, related_name="notifications")
    margin = MoneyField(_("Margin"), default=ZERO)
    settlement = MoneyField(_("Settlement funds"), default=ZERO)
    special_margin = MoneyField(
        _("Special margin"),
        default=ZERO,
        help_text=_("For FX positions that are cleared but not yet settled (Art. 57)."),
    )
    other = MoneyField(_("Other funds"), default=ZERO)
    purpose = models.CharField(_("Purpose of the other funds"), max_length=200, blank=True)
    accounts = models.TextField(
        _("Accounts to pay into"),
        max_length=1000,
        help_text=_("The name and details of the margin account and of the settlement account."),
    )
    issued_at = models.DateTimeField(db_default=ClockTimestamp())
    paid_at = models.DateTimeField(null=True, blank=True)
    cancelled_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"N-{self.pk:05}"

    @property
    def total(self) -> Decimal:
        return sum((getattr(self, name) for name in self.AMOUNTS), ZERO)

    @property
    def is_open(self) -> bool:
        return not (self.paid_at or self.cancelled_at)

    @property
    def deadline_key(self) -> str:
        return f"porting.funds.{self.pk}"
