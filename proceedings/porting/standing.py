"""Where each client of a case stands, read in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import ZERO, Account, Case
from cases.selectors import members_in_default
from groundwork import clock
from groundwork.figures import listing, money
from groundwork.phrases import Phrase, Sentence
from members.models import Member
from members.paperwork.models import Paper
from portfolios.models import Portfolio
from proceedings.porting.margins import Margins
from proceedings.porting.models import Client, FundNotification, Porting

# The keys of the case's deadlines. All clients share these, so that hundreds do not bury the case.
LEDGER, SHORTFALL = "porting.ledger", "porting.shortfall"
APPLICATION, COMPLETION = "porting.application", "porting.completion"
# The codes of the forms.
ANNEX_6, ANNEX_9, ANNEX_10 = "client-ledger", "porting-application", "porting-grace"

NOT_PAID = Phrase("porting.not_paid", gettext_noop("it did not pay in time (Art. 16(i))"))
NOT_APPLIED = Phrase("porting.not_applied", gettext_noop("it did not apply in time (Art. 16(ii))"))
NOT_TAKEN = Phrase(
    "porting.not_taken", gettext_noop("it found no new clearing member in time (Art. 16(iii))")
)


def general_members(case: Case) -> QuerySet[Member]:
    """Those that can take a client over."""
    service = case.service
    members = Member.objects.filter(general_in__service=service, contributions__service=service)
    return members.exclude(pk__in=members_in_default(service))


def grace_key(client: Client) -> str:
    return f"{COMPLETION}.{client.pk}"


class Book:
    def __init__(self, porting: Porting) -> None:
        self.porting, self.case, self.now = porting, porting.case, clock.now()
        clients = list(porting.clients.select_related("new_member"))
        self.margins = Margins(porting.account_balance, clients)
        self.due = dict(self.case.deadlines.values_list("key", "due_at"))
        self.list_by = self.due[LEDGER]
        self.apply_by, self.complete_by = self.due.get(APPLICATION), self.due.get(COMPLETION)
        notifications, portfolios, papers = defaultdict(list), defaultdict(list), defaultdict(list)
        for notification in FundNotification.objects.filter(client__porting=porting):
            notification.due_at = self.due[notification.deadline_key]
            notifications[notification.client_id].append(notification)
        for portfolio in self.case.portfolios.filter(account=Account.CLIENT):
            if portfolio.status != Portfolio.Status.SPLIT:
                portfolios[portfolio.client].append(portfolio)
        for paper in Paper.objects.filter(case_id=porting.pk, kind_code__in=(ANNEX_9, ANNEX_10)):
            papers[paper.guest_id].append(paper)
        self.unnamed = portfolios[""]
        self.standings = [
            Standing(self, each, notifications[each.pk], portfolios[each.code], papers[each.pk])
            for each in clients
        ]
        self.waiting = [each for each in self.standings if each.client.is_waiting]

    def of(self, client: Client) -> "Standing":
        return next(each for each in self.standings if each.client.pk == client.pk)

    def has_passed(self, key: str) -> bool:
        return key in self.due and self.due[key] <= self.now

    @cached_property
    def takers(self) -> set[int]:
        return set(general_members(self.case).values_list("pk", flat=True))


@dataclass(frozen=True)
class Standing:
    book: Book
    client: Client
    notifications: list[FundNotification]
    portfolios: list[Portfolio]
    papers: list[Paper]

    @property
    def margin(self) -> Decimal:
        """What Art. 12 puts in its name, and what it has paid in since."""
        if self.client.transferred is not None:
            return self.client.transferred
        paid = (each.margin for each in self.notifications if each.paid_at)
        return sum(paid, self.book.margins.of[self.client.code])

    @property
    def shortfall(self) -> Decimal:
        owed = self.client.requirement_at_default if self.client.is_waiting else ZERO
        return max(owed - self.margin, ZERO)

    @property
    def unpaid(self) -> list[FundNotification]:
        return [each for each in self.notifications if each.is_open]

    @property
    def completion_key(self) -> str:
        return key if (key := grace_key(self.client)) in self.book.due else COMPLETION

    @property
    def apply_by(self) -> datetime | None:
        return self.book.apply_by

    @property
    def complete_by(self) -> datetime | None:
        return self.book.due.get(self.completion_key)

    @property
    def make_up_by(self) -> datetime | None:
        return self.book.due.get(SHORTFALL)

    def in_review(self, kind: str) -> bool:
        return any(paper.kind_code == kind and paper.is_with_staff for paper in self.papers)

    @property
    def has_applied(self) -> bool:
        return bool(self.client.applied_at) or self.in_review(ANNEX_9)

    @property
    def is_taken(self) -> bool:
        """Consent counts for nothing once its giver is itself in default."""
        return bool(self.client.consented_at) and self.client.new_member_id in self.book.takers

    def owes(self, key: str) -> bool:
        """Whether the case's deadline of this key is one that it has yet to meet."""
        owed = {
            SHORTFALL: bool(self.shortfall),
            APPLICATION: not self.has_applied,
            self.completion_key: not self.is_taken,
        }
        return owed.get(key, key in {each.deadline_key for each in self.unpaid})

    def debts(self) -> Iterator[str]:
        """What keeps its positions and margin in the case, however it leaves."""
        if self.unpaid:
            yield _("These fund notifications are not paid (Art. 13): %(numbers)s.") % {
                "numbers": listing(self.unpaid)
            }
        if self.book.unnamed:
            yield _("Porting is whole (Art. 17), so first name the client of: %(portfolios)s.") % {
                "portfolios": listing(self.book.unnamed[:20])
            }

    @property
    def obstacles(self) -> list[str]:
        """To porting (Art. 15)."""
        found = []
        if not self.client.applied_at:
            found.append(_("It has no approved application for porting (Art. 14; Annex 9)."))
        if not self.is_taken:
            found.append(_("No general clearing member has consented to take it over (Art. 14)."))
        if self.shortfall:
            message = _("It has yet to make up a shortfall of %(amount)s in its margin (Art. 13).")
            found.append(message % {"amount": money(self.shortfall)})
        return [*found, *self.debts()]

    @property
    def ground(self) -> Sentence | None:
        """For closing it out, if Art. 16 gives one."""
        passed = self.book.has_passed
        if not self.client.is_waiting:
            return None
        if (self.shortfall and passed(SHORTFALL)) or any(
            passed(each.deadline_key) for each in self.unpaid
        ):
            return NOT_PAID()
        if passed(APPLICATION) and not self.has_applied:
            return NOT_APPLIED()
        if passed(self.completion_key) and not (self.is_taken or self.in_review(ANNEX_10)):
            return NOT_TAKEN()
        return None
