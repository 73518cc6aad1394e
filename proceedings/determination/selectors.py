"""A determination is between the CCP and the member. Others learn only what is announced."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from cases.models import ZERO, Case
from groundwork import clock
from members.models import User
from proceedings.determination.models import DefaultNotice, MissedPayment
from rulebooks.penalties import Penalty


def member_cases() -> QuerySet[Case]:
    cases = Case.objects.filter(kind=Case.Kind.MEMBER, discarded_at=None)
    return cases.select_related("service", "defaulter")


def defaults_for(user: User) -> QuerySet[Case]:
    if user.member_id:
        return member_cases().filter(defaulter=user.member_id)
    return member_cases() if user.oversees else member_cases().none()


def default_for(user: User, case_id: int) -> Case:
    return get_object_or_404(defaults_for(user), pk=case_id)


def operational() -> QuerySet[Case]:
    return member_cases().filter(permanent_at=None, closed_at=None)


def missed_payment_for(user: User, missed_id: int) -> MissedPayment:
    return get_object_or_404(MissedPayment, case__in=defaults_for(user), pk=missed_id)


def notice_for(user: User, case_id: int) -> DefaultNotice:
    return get_object_or_404(DefaultNotice, case=default_for(user, case_id))


def page_of(case: Case) -> str:
    return reverse("determination", args=[case.pk])


@dataclass(frozen=True)
class Arrear:
    missed: MissedPayment
    charged: Penalty


class Arrears:
    """What a member missed, with the penalties up to today, or to the end of the case."""

    def __init__(self, case: Case) -> None:
        self.until = timezone.localdate(case.closed_at or clock.now())
        self.rows = [
            Arrear(missed, missed.penalty_until(self.until))
            for missed in case.missed_payments.prefetch_related("payments")
        ]

    @property
    def outstanding(self) -> Decimal:
        return sum((row.missed.outstanding for row in self.rows), ZERO)

    @property
    def penalty(self) -> Decimal:
        return sum((row.charged.penalty for row in self.rows), ZERO)
