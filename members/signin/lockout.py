"""Two locks, of which a stranger can close only the one that does not keep the owner out.

Wrong passwords bar signing in by steps, in which the first step tells whether a password is right.
The owner can still send password and code together. Wrong codes lock the account, but they count
only when they come with the right password.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase
from members.mailing.outbox import send_mail
from members.models import User
from members.signin.models import Guard
from oversight import audit

TRIES = 5
BARRED_FOR = timedelta(minutes=15)

BARRED = Phrase(
    "account.barred",
    gettext_noop("After repeated wrong passwords, %(username)s must send its code with the next."),
)
LOCKED = Phrase("account.locked", gettext_noop("Locked %(username)s after repeated wrong codes."))
UNLOCKED = Phrase("account.unlocked", gettext_noop("Unlocked the account %(username)s."))
LOCKED_SUBJECT = Phrase("mail.locked.subject", gettext_noop("Your account is locked"))
LOCKED_BODY = Phrase(
    "mail.locked.body",
    gettext_noop(
        "Someone gave the right password for %(username)s, and then too many wrong codes. "
        "Sign in with a recovery code, or ask for the account to be unlocked. "
        "If it was not you, someone else knows your password."
    ),
)


def _locked() -> QuerySet[Guard]:
    barred = Q(wrong_passwords__gte=TRIES, last_wrong_password_at__gt=clock.now() - BARRED_FOR)
    return Guard.objects.filter(barred | Q(wrong_codes__gte=TRIES))


def is_locked(user: User) -> bool:
    return _locked().filter(user=user).exists()


def with_locks(users: QuerySet[User]) -> QuerySet[User]:
    """For a list: each account comes with `is_locked`."""
    return users.annotate(is_locked=Exists(_locked().filter(user=OuterRef("pk"))))


def bars_password_alone(guard: Guard) -> bool:
    return guard.wrong_passwords >= TRIES and _is_recent(guard)


def bars_codes(guard: Guard) -> bool:
    return guard.wrong_codes >= TRIES


def _is_recent(guard: Guard) -> bool:
    last = guard.last_wrong_password_at
    return last is not None and clock.now() < last + BARRED_FOR


def count_wrong_password(guard: Guard) -> None:
    if bars_password_alone(guard):
        return
    guard.wrong_passwords = guard.wrong_passwords + 1 if _is_recent(guard) else 1
    guard.last_wrong_password_at = clock.now()
    guard.save()
    if guard.wrong_passwords == TRIES:
        audit.record(BARRED(username=guard.user.username), actor=None)


def count_wrong_code(guard: Guard) -> None:
    guard.wrong_codes += 1
    guard.save()
    if guard.wrong_codes == TRIES:
        username = guard.user.username
        audit.record(LOCKED(username=username), actor=None)
        send_mail(
            to=guard.user.email, subject=LOCKED_SUBJECT(), body=LOCKED_BODY(username=username)
        )


def forgive(guard: Guard) -> None:
    guard.wrong_passwords = guard.wrong_codes = 0
    guard.save()


@transaction.atomic
def unlock(*, user: User, actor: User | None) -> None:
    forgive(Guard.held_for(user))
    audit.record(UNLOCKED(username=user.username), actor=actor)
