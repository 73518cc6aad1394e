"""People's accounts."""

from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import save_valid
from groundwork.roles import Role
from members.models import User
from oversight import audit

ACCOUNT_OPENED = Phrase(
    "account.opened", gettext_noop("Opened the account %(username)s with the role %(role)s.")
)
SIGNED_IN = Phrase("account.signed_in", gettext_noop("Signed in."))


@transaction.atomic
def open_account(*, actor: User | None, password: str | None = None, **values: Any) -> User:
    # Anyone can open an account in the demo, so none of those may work outside it.
    user = User(**{"is_demo": settings.DEMO_MODE, **values})
    user.set_password(password)
    save_valid(user)
    audit.record(ACCOUNT_OPENED(username=user.username, role=Role(user.role).label), actor=actor)
    return user


@receiver(user_logged_in)
def record_sign_in(user: User, **_: Any) -> None:
    audit.record(SIGNED_IN(), actor=user)
