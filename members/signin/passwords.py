"""Choosing a password."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from members.models import User
from members.signin.models import Guard
from members.signin.sessions import end_sessions
from oversight import audit

SET = Phrase("password.set", gettext_noop("Set a new password."))


def _in_words(error: ValidationError) -> list[str]:
    """Django's own catalogue has no Chinese for a password that is too short."""
    return [
        _("This password is too short. Use at least %(min_length)s characters.") % each.params
        if each.code == "password_too_short"
        else each.messages[0]
        for each in error.error_list
    ]


def store_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid.of_fields("weak_password", {"password": _in_words(error)}) from error
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record(SET(), actor=user)


@transaction.atomic
def change_password(*, user: User, current: str, password: str, session_key: str | None) -> None:
    """The person's other sessions end, and so does any link that was sent."""
    guard = Guard.held_for(user)
    require_password(guard.user, current)
    store_password(user, password)
    guard.link_digest = ""
    guard.save()
    end_sessions(user, but=session_key)


def require_password(user: User, current: str) -> None:
    if not user.check_password(current):
        raise Invalid("wrong_password", _("This is not your current password."), field="current")
