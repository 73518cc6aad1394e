"""Choosing a password."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from members.models import User
from oversight import audit

SET = Phrase("password.set", gettext_noop("Set a new password."))


def store_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid.of_fields("weak_password", {"password": error.messages}) from error
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record(SET(), actor=user)
