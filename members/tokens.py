"""API tokens, for members' own systems."""

import hashlib
import secrets

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.prepared import Argument, Select
from groundwork.refusals import OutOfOrder, save_valid
from groundwork.roles import Role
from members.models import ApiToken, User
from oversight import audit

ISSUED = Phrase("token.issued", gettext_noop("Issued the API token “%(label)s” to %(owner)s."))
REVOKED = Phrase("token.revoked", gettext_noop("Revoked the API token “%(label)s” of %(owner)s."))

_BY_DIGEST = Select(
    lambda: ApiToken.objects.filter(digest=Argument(1, text=True), revoked_at=None).order_by(),
    related=["owner", "owner__member"],
)


def _digest(secret: str) -> str:
    # A fast hash is enough: the secret is 256 random bits, not a password.
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(*, actor: User, label: str) -> tuple[ApiToken, str]:
    """Returns the token and its secret, which cannot be shown again."""
    token = grant_token(owner=actor, label=label)
    return token, collect_token(actor=actor, token=token)


def grant_token(*, owner: User, label: str) -> ApiToken:
    """It has no secret yet, so those who granted it cannot act as its owner."""
    save_valid(token := ApiToken(owner=owner, label=label))
    return token


@transaction.atomic
def collect_token(*, actor: User, token: ApiToken) -> str:
    secret = secrets.token_urlsafe(32)
    waiting = actor.tokens.filter(pk=token.pk, digest=None, revoked_at=None)
    if not waiting.update(digest=_digest(secret)):
        raise OutOfOrder(
            "already_collected",
            _("This token was already shown or revoked. If it is lost, ask for a new one."),
        )
    token.digest = _digest(secret)
    audit.record(ISSUED(label=token.label, owner=actor.username), actor=actor)
    return secret


def tokens_for(user: User) -> QuerySet[ApiToken]:
    """A chief operator sees the whole institution's, and may revoke any of them alone."""
    tokens = ApiToken.objects.select_related("owner")
    if user.role == Role.CHIEF_OPERATOR:
        return tokens.filter(owner__member=user.member_id)
    return tokens.filter(owner=user)


@transaction.atomic
def revoke_token(*, actor: User, token: ApiToken) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
        audit.record(REVOKED(label=token.label, owner=token.owner.username), actor=actor)


def find_token(secret: str) -> ApiToken | None:
    token = _BY_DIGEST.first(_digest(secret))
    return token if token and token.owner.may_enter else None
