"""A margin call is met, or becomes a case (Art. 42, 79)."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.signals import discarded
from groundwork import figures, live
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import User
from members.notices import notify
from oversight import audit
from proceedings.determination.services import record_missed_payment
from proceedings.futures import selectors
from proceedings.futures.models import DailyStatement
from proceedings.futures.turns import lock_service

PAID = Phrase(
    "futures.call_paid",
    gettext_noop(
        "%(member)s paid %(amount)s of its margin call for %(date)s (%(reference)s). "
        "Still to pay: %(left)s."
    ),
)


def _take_call(statement: DailyStatement, actor: User) -> DailyStatement:
    require_role(actor, STAFF)
    lock_service(statement.day.service_id)
    found = selectors.statements().filter(pk=statement.pk).first()
    if not (found and found.call_stands):
        message = _(
            "No call stands on this statement (Art. 42). It may have been met, "
            "carried into a later day, or made a case."
        )
        raise OutOfOrder("no_call", message)
    return found


@transaction.atomic
def record_payment(
    *, actor: User, statement: DailyStatement, amount: Decimal, reference: str
) -> DailyStatement:
    statement = _take_call(statement, actor)
    if not 0 < amount <= statement.outstanding:
        message = _("Give an amount above zero, and at most the %(amount)s that is still called.")
        words = {"amount": figures.money(statement.outstanding)}
        raise Invalid("wrong_amount", message % words, field="amount")
    if statement.payments.filter(reference__iexact=reference).exists():
        raise Invalid("duplicate", _("This payment is already recorded."), field="reference")
    statement.payments.create(amount=amount, reference=reference)
    statement.paid += amount
    news = PAID(
        member=statement.member,
        amount=amount,
        date=statement.day.date,
        reference=reference,
        left=statement.outstanding,
    )
    notify([statement.member_id], news, link=statement.get_absolute_url())
    audit.record(news, actor=actor)
    live.tell([live.OVERSEERS])
    return statement


@transaction.atomic
def open_case(*, actor: User, statement: DailyStatement) -> Case:
    statement = _take_call(statement, actor)
    day = statement.day
    if statement.call != DailyStatement.Call.OVERDUE:
        message = _("The member has until %(due)s to meet the call (Art. 42).")
        raise OutOfOrder("not_yet_due", message % {"due": figures.moment(day.calls_due_at)})
    # Each day's call holds the shortfall of the day before, which must not be counted twice.
    if case := selectors.open_case_of(day.service_id, statement.member_id):
        message = _("The member already has case %(case)s. Record any further shortfall there.")
        raise OutOfOrder("has_case", message % {"case": case})
    statement.case = case = record_missed_payment(
        actor=actor,
        service=day.service,
        defaulter=statement.member,
        obligation="margin",
        amount=statement.outstanding,
        due_at=day.calls_due_at,
    )
    statement.save(update_fields=["case"])
    return case


@receiver(discarded)
def _let_the_call_stand_again(case: Case, **_kwargs: Any) -> None:
    DailyStatement.objects.filter(case=case).update(case=None)
