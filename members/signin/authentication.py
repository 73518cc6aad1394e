from typing import Any

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends.base import SessionBase
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions

from groundwork.prepared import Argument, Select
from members.models import ApiToken, User
from members.signin.flooding import recognise
from members.signin.proxy import require_certificate
from members.tokens import find_token

_USER = Select(lambda: User.objects.filter(pk=Argument(1)).order_by(), related=["member"])


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        user = _USER.first(user_id)
        return user if user and self.user_can_authenticate(user) else None

    def user_can_authenticate(self, user: Any) -> bool:
        return user.may_enter


def signed_in(session: SessionBase) -> User | None:
    """As Django's `get_user`, but it leaves a session that does not fit for Django to deal with."""
    user = PasswordBackend().get_user(int(session.get(SESSION_KEY, 0)))
    kept = session.get(HASH_SESSION_KEY, "")
    return user if user and constant_time_compare(kept, user.get_session_auth_hash()) else None


def admit(request: HttpRequest, owner: User) -> None:
    """What is left to do once the owner of a token or a session has been found."""
    require_certificate(request, owner)
    recognise(request, owner.member_id)


class BearerToken(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Any) -> Any:
        if found := super().authenticate(request):
            admit(request, found[0])
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if not (token := find_token(key)):
            raise exceptions.AuthenticationFailed(_("This token is unknown or was revoked."))
        return token.owner, token


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
