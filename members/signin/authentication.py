from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions

from members.models import ApiToken, User
from members.signin.proxy import require_certificate
from members.tokens import find_token


class PasswordBackend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return user.may_enter


class BearerToken(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Any) -> Any:
        if found := super().authenticate(request):
            require_certificate(request, found[0])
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
