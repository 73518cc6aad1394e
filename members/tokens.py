"""API tokens, for members' own systems."""

import hashlib
import secrets

from django.db import transaction
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.refusals import save_valid
from members.models import ApiToken, User
from oversight import audit

ISSUED = Phrase("token.issued", gettext_noop("Issued the API token “%(label)s” to %(owner)s."))
REVOKED = Phrase("token.revoked", gettext_noop("Revoked the API token “%(label)s” of %(owner)s."))


def _digest(secret: str) -> str:
    # A fast hash is enough: the secret is 256 random bits, not a password.
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(*, actor: User, label: str) -> tuple[ApiToken, str]:
    """Returns the token and its secret, which cannot be shown again."""
    secret = secrets.token_urlsafe(32)
    save_valid(token := ApiToken(owner=actor, label=label, digest=_digest(secret)))
    audit.record(ISSUED(label=label, owner=actor.username), actor=actor)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: User, token: ApiToken) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
        audit.record(REVOKED(label=token.label, owner=token.owner.username), actor=actor)


def find_token(secret: str) -> ApiToken | None:
    tokens = ApiToken.objects.select_related("owner__member")
    token = tokens.filter(digest=_digest(secret), revoked_at=None).first()
    return token if token and token.owner.may_enter else None
