from collections.abc import Callable
from typing import cast

from django.conf import settings
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from members.models import User
from members.signin import flooding, proxy, sessions, unsent


class GuardSessions:
    """Holds a session to its certificate, and keeps it for as long as its owner is active."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not request.COOKIES.get(settings.SESSION_COOKIE_NAME, "").isalnum():
            return self.get_response(request)
        if settings.CLIENT_CERTIFICATE_HEADER:
            user = request.user
            if isinstance(user, User) and not proxy.shows_certificate(request, user):
                logout(request)
        response = self.get_response(request)
        if request.session.accessed and flooding.MEMBER not in request.META:
            flooding.recognise(request, getattr(request.user, "member_id", None))
        location = response.get("Location", "")
        if "?" in location and location.startswith(f"{reverse('sign-in')}?"):
            if request.method == "POST":
                unsent.keep(request)
        elif response.status_code < 400 and "X-Refresh" not in request.headers:
            sessions.prolong(cast(sessions.SessionStore, request.session))
        return response
