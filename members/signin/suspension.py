"""Taking an account out of use, and back. The caller checks who may."""

from django.db import transaction
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase
from members.models import User
from members.signin.models import Guard
from members.signin.sessions import end_sessions
from oversight import audit

SUSPENDED = Phrase(
    "account.suspended",
    gettext_noop("Suspended the account %(username)s, ended its sessions and revoked its tokens."),
)
REINSTATED = Phrase("account.reinstated", gettext_noop("Reinstated the account %(username)s."))


@transaction.atomic
def suspend(*, user: User, actor: User | None) -> None:
    """Sessions, tokens and links end for good, so that reinstating revives none of them."""
    if _set_active(user, False):
        Guard.objects.filter(user=user).update(link_digest="")
        revoke_tokens(user)
        end_sessions(user)
        audit.record(SUSPENDED(username=user.username), actor=actor)


@transaction.atomic
def reinstate(*, user: User, actor: User | None) -> None:
    if _set_active(user, True):
        audit.record(REINSTATED(username=user.username), actor=actor)


def revoke_tokens(user: User) -> None:
    user.tokens.filter(revoked_at=None).update(revoked_at=clock.now())


def _set_active(user: User, active: bool) -> bool:
    Guard.held_for(user)
    user.is_active = active
    return bool(User.objects.filter(pk=user.pk, is_active=not active).update(is_active=active))
