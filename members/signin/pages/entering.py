"""The pages that come before a session."""

from typing import Any
from urllib.parse import urlencode

from django.contrib.auth import login, logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from groundwork.pages import FORM, Done, View, form_page
from groundwork.refusals import Refusal
from members.models import User
from members.signin import entering, forms, halfway, links, proxy, second_factor, unsent
from members.signin.models import Guard
from members.signin.throttle import throttle

VOUCHED = "vouched"
TRIES_A_MINUTE = 60


def public_form(view: View) -> View:
    return never_cache(require_http_methods(list(FORM))(view))


class ShowCodes(Done):
    """Recovery codes are in this answer only: a redirect would have to keep them somewhere."""

    def __init__(self, url: str, codes: list[str]) -> None:
        super().__init__(url)
        self.codes = codes

    def respond(self, request: HttpRequest) -> HttpResponse:
        return render(request, "signin/codes.html", {"codes": self.codes, "next": self.url})


def enrolment(user: User, key: str) -> dict[str, Any]:
    return {
        "template": "signin/enrol.html",
        "key": second_factor.in_fours(key, " "),
        "qr_code": second_factor.qr_code(user, key),
        "submit": _("Verify"),
    }


def _target(request: HttpRequest) -> str:
    target = request.POST.get("next") or request.GET.get("next", "")
    is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, None)
    return target if is_ours and target.isprintable() and len(target) < 500 else reverse("home")


def _onward(request: HttpRequest, route: str) -> str:
    return f"{reverse(route)}?{urlencode({'next': _target(request)})}"


def _admit(request: HttpRequest, user: User) -> str:
    """Returns where to go."""
    halfway.end(request)
    request.session.pop(VOUCHED, None)
    login(request, user)
    if unsent.waiting(request):
        return reverse("unsent")
    unsent.forget(request)
    return _target(request)


@public_form
def sign_in(request: HttpRequest) -> HttpResponse:
    def act(**given: str) -> Done:
        throttle(request, "sign-in", limit=TRIES_A_MINUTE, seconds=60)
        passage = entering.check_password(**given, vouched=request.session.get(VOUCHED))
        proxy.require_certificate(request, passage.user)
        if passage.is_complete:
            return Done(_admit(request, passage.user))
        halfway.begin(request, passage.user)
        return Done(_onward(request, "sign-in-code"))

    # The code's field shows after any failure, so it tells nothing about the account.
    form = forms.SignInWithCodeForm if request.method == "POST" else forms.SignInForm
    return form_page(request, form, act, template="signin/sign_in.html", next=_target(request))


@public_form
def second_step(request: HttpRequest) -> HttpResponse:
    user = halfway.person(request)
    if user is None or not proxy.shows_certificate(request, user):
        return redirect(_onward(request, "sign-in"))
    guard = Guard.objects.filter(user=user).first()
    return (_ask_for_code if guard and guard.is_enrolled else _enrol)(request, user)


def _ask_for_code(request: HttpRequest, user: User) -> HttpResponse:
    def act(code: str) -> Done:
        throttle(request, "sign-in", limit=TRIES_A_MINUTE, seconds=60)
        entering.check_code(user=user, code=code)
        return Done(_admit(request, user))

    title, back = _("Enter your one-time code"), _onward(request, "sign-in")
    return form_page(request, forms.CodeForm, act, title=title, submit=_("Verify"), back=back)


def _enrol(request: HttpRequest, user: User) -> HttpResponse:
    key = halfway.offered_key(request)

    def act(code: str) -> Done:
        codes = entering.enrol_first(user=user, key=key, code=code)
        return ShowCodes(_admit(request, user), codes)

    title = _("Set up your authenticator app")
    return form_page(request, forms.EnrolForm, act, title=title, **enrolment(user, key))


@public_form
def set_password(request: HttpRequest) -> HttpResponse:
    """Opening the link does not use it up, since mail scanners open links."""
    key = request.POST.get("key") or request.GET.get("key", "")
    try:
        owner = links.owner_of(key)
    except Refusal as refusal:
        return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)

    def act(key: str, password: str) -> Done:
        throttle(request, "password-link", limit=20, seconds=60)
        user = links.set_password(key=key, password=password)
        logout(request)
        request.session[VOUCHED] = user.pk
        return Done(reverse("sign-in"), _("Your password is set. Now sign in."))

    return form_page(
        request,
        forms.LinkPasswordForm,
        act,
        initial={"key": key},
        title=_("Set your password"),
        intro=_("Your operator ID is %(username)s.") % {"username": owner.username},
        submit=_("Set the password"),
    )
