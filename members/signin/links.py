"""People set their own passwords, from a link that works once. The caller checks who may send."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.refusals import Refusal
from members.mailing.outbox import send_mail
from members.models import User
from members.signin import lockout
from members.signin.models import Guard
from members.signin.passwords import store_password
from members.signin.sessions import end_sessions
from oversight import audit

PAGE = "password/set/"

SENT = Phrase("password.link_sent", gettext_noop("Sent %(username)s a link to set a password."))
RESET = Phrase(
    "password.reset", gettext_noop("Voided the password and the second factor of %(username)s.")
)
SUBJECT = Phrase("mail.password.subject", gettext_noop("Set your password"))
BODY = Phrase(
    "mail.password.body",
    gettext_noop(
        "Your operator ID for default auctions is %(username)s. Set its password at the link "
        "below, which works once, until %(until)s. Have an authenticator app at hand."
    ),
)


class DeadLink(Refusal):
    status = 404


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


@transaction.atomic
def send_password_link(*, user: User, actor: User | None) -> str:
    """Earlier links stop working. Returns the path, which only the server's console may show."""
    key = secrets.token_urlsafe(32)
    guard = Guard.held_for(user)
    guard.link_digest = _digest(key)
    guard.link_expires_at = clock.now() + timedelta(hours=settings.PASSWORD_LINK_HOURS)
    guard.save()
    # In the query, because Django logs the path of every request that it refuses.
    link = f"/{PAGE}?key={key}"
    body = BODY(username=user.username, until=guard.link_expires_at)
    send_mail(to=guard.user.email, subject=SUBJECT(), body=body, link=link)
    audit.record(SENT(username=user.username), actor=actor)
    return link


@transaction.atomic
def reset_credentials(*, user: User, actor: User | None) -> str:
    Guard.held_for(user)
    Guard(user=user).save()
    user.set_unusable_password()
    user.save(update_fields=["password"])
    end_sessions(user)
    audit.record(RESET(username=user.username), actor=actor)
    return send_password_link(user=user, actor=actor)


@transaction.atomic
def follow_address(*, user: User, actor: User | None) -> None:
    """A link that went to the old address ends. Whoever still needs one gets it at the new."""
    guard = Guard.held_for(user)
    guard.link_digest = ""
    guard.save()
    if user.is_active and not user.has_usable_password():
        send_password_link(user=user, actor=actor)


def owner_of(key: str) -> User:
    guard = Guard.objects.filter(link_digest=_digest(key), link_expires_at__gt=clock.now()).first()
    if guard is None or not guard.user.may_enter:
        raise DeadLink(
            "dead_link",
            _(
                "This link was used, has expired, or was replaced by a newer one. "
                "Ask whoever manages your account to reset your password."
            ),
        )
    return guard.user


@transaction.atomic
def set_password(*, key: str, password: str) -> User:
    guard = Guard.held_for(owner_of(key))
    # Again under the lock: another request may have used it meanwhile.
    user = owner_of(key)
    store_password(user, password)
    end_sessions(user)
    guard.link_digest = ""
    lockout.forgive(guard)
    return user
