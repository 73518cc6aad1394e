"""Until it is ported, a client settles straight with the CCP (Art. 13; Annex 7)."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from groundwork import clock
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from groundwork.roles import STAFF, require_role
from members.models import Product, User
from oversight import approvals
from proceedings.porting import letters
from proceedings.porting.models import Client, FundNotification
from proceedings.porting.standing import SHORTFALL, Standing
from proceedings.porting.steps import ART_13, move_margin, record, take_waiting

PAY = Phrase("porting.due.funds", gettext_noop("%(client)s pays %(total)s (%(number)s)"))
NOTIFIED = Phrase(
    "porting.funds",
    gettext_noop(
        "Daily fund notification %(number)s (Annex 7): %(client)s has to pay %(total)s by %(due)s. "
        "Margin: %(margin)s. Settlement funds: %(settlement)s. Special margin: %(special_margin)s. "
        "Other funds: %(other)s (%(purpose)s). Accounts: %(accounts)s"
    ),
)
PAID = Phrase("porting.paid", gettext_noop("%(client)s has paid %(total)s (%(number)s)."))
CANCELLED = Phrase(
    "porting.funds_cancelled",
    gettext_noop("Fund notification %(number)s to %(client)s is cancelled. Reason: %(reason)s"),
)


def words(phrase: Phrase, notification: FundNotification, **more: Any) -> Sentence:
    return phrase(client=notification.client, number=notification, total=notification.total, **more)


@transaction.atomic
def notify_funds(
    *, actor: User, client: Client, due_at: datetime, **details: Any
) -> FundNotification:
    require_role(actor, STAFF)
    client = take_waiting(client).client
    notification = FundNotification(client=client, **details)
    if due_at <= clock.now():
        raise Invalid("in_the_past", _("This time has passed."), field="due_at")
    if notification.other and not notification.purpose:
        raise Invalid("no_purpose", _("Say what the other funds are for."), field="purpose")
    if notification.special_margin and client.case.service.product != Product.FX:
        message = _("Special margin is for the FX service only (Art. 57).")
        raise Invalid("not_fx", message, field="special_margin")
    if not notification.total:
        raise Invalid("nothing_to_pay", _("Give at least one amount."), field="margin")
    save_valid(notification)
    notification.due_at = due_at
    deadlines.set_deadline(
        client.case,
        notification.deadline_key,
        words(PAY, notification),
        due_at=due_at,
        article=ART_13,
        link=client.get_absolute_url(),
    )
    stated = {
        name: getattr(notification, name) for name in (*notification.AMOUNTS, "purpose", "accounts")
    }
    letters.write(client, letter := words(NOTIFIED, notification, due=due_at, **stated))
    record(client.porting, letter, actor)
    return notification


def _take_open(notification: FundNotification, actor: User) -> tuple[Standing, FundNotification]:
    require_role(actor, STAFF)
    standing = take_waiting(notification.client)
    if notification not in standing.unpaid:
        raise OutOfOrder("notification_settled", _("This notification is paid or cancelled."))
    return standing, standing.client.notifications.get(pk=notification.pk)


@transaction.atomic
def record_payment(
    *, actor: User, notification: FundNotification, paid_at: datetime | None = None
) -> FundNotification:
    """In full. `paid_at` is when the money arrived, if that was before now."""
    standing, notification = _take_open(notification, actor)
    porting, now = standing.book.porting, clock.now()
    if paid_at and paid_at > now:
        raise Invalid("future_date", _("This date lies in the future."), field="paid_at")
    deadlines.require_in_time(porting.case, notification.deadline_key, paid_at)
    if notification.margin and standing.shortfall and standing.make_up_by:
        deadlines.require_in_time(porting.case, SHORTFALL, paid_at)
    notification.paid_at = paid_at or now
    notification.save()
    move_margin(porting, notification.margin)
    deadlines.end(porting.case, notification.deadline_key)
    record(porting, words(PAID, notification), actor, figures=True)
    return notification


@transaction.atomic
def cancel(*, actor: User, notification: FundNotification, reason: str) -> FundNotification:
    standing, notification = _take_open(notification, actor)
    approvals.require_reason(reason, _("Say why. The client reads it."))
    notification.cancelled_at = clock.now()
    notification.save()
    deadlines.end(standing.book.case, notification.deadline_key)
    letters.write(standing.client, news := words(CANCELLED, notification, reason=reason))
    record(standing.book.porting, news, actor)
    return notification
