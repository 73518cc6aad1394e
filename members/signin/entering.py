"""Who is let in. A failure is counted in a transaction of its own, and refused after that."""

from dataclasses import dataclass

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils.translation import gettext as _

from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from members.models import User
from members.signin import lockout, second_factor
from members.signin.models import Guard
from members.signin.passwords import require_password
from members.signin.sessions import end_sessions


@dataclass(frozen=True)
class Passage:
    user: User
    is_complete: bool


def check_password(*, username: str, password: str, code: str, vouched: int | None) -> Passage:
    """`vouched` is the account whose mailed link this browser has used. It has no code to send."""
    user = User.objects.filter(username__iexact=username).first()
    if user is None or not user.may_enter:
        # As slow as a real check, so that the time does not tell who has an account.
        make_password(password)
    elif passage := _pass(user, user.check_password(password), code, vouched == user.pk):
        return passage
    raise Invalid(
        "not_signed_in",
        _(
            "You are not signed in. Check your operator ID and password. After five wrong "
            "passwords, send the code from your app along with them, or wait 15 minutes."
        ),
    )


@transaction.atomic
def _pass(user: User, knows_password: bool, code: str, is_vouched: bool) -> Passage | None:
    guard = Guard.held_for(user)
    if not knows_password:
        lockout.count_wrong_password(guard)
        return None
    if second_factor.is_exempt(user):
        return Passage(user, is_complete=True)
    if code and guard.is_enrolled:
        return Passage(user, is_complete=True) if second_factor.spend(guard, code) else None
    if lockout.bars_password_alone(guard) and not is_vouched:
        return None
    return Passage(user, is_complete=False)


def check_code(*, user: User, code: str) -> None:
    with transaction.atomic():
        if second_factor.spend(guard := Guard.held_for(user), code):
            return
    if lockout.bars_codes(guard):
        raise NotPermitted(
            "locked",
            _(
                "The account is locked after too many wrong codes. "
                "Enter a recovery code, or ask whoever manages your account to unlock it."
            ),
        )
    message = _("This code is wrong or was used already. Enter the next one that the app shows.")
    raise Invalid("wrong_code", message, field="code")


@transaction.atomic
def enrol_first(*, user: User, key: str, code: str) -> list[str]:
    if (guard := Guard.held_for(user)).is_enrolled:
        raise OutOfOrder("already_enrolled", _("This account has an app already. Sign in again."))
    return second_factor.enrol(guard, key=key, code=code)


def replace_app(
    *, user: User, current: str, old_code: str, key: str, code: str, session_key: str | None
) -> list[str]:
    """It takes both factors, so that a browser left open does not give the account away."""
    require_password(user, current)
    with transaction.atomic():
        guard = Guard.held_for(user)
        if not guard.is_enrolled or second_factor.spend(guard, old_code):
            end_sessions(user, but=session_key)
            return second_factor.enrol(guard, key=key, code=code)
    raise Invalid("wrong_code", _("This code is wrong or was used already."), field="old_code")
