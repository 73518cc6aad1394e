"""A person's own password, app and session."""

from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.refusals import NotPermitted
from groundwork.roles import EVERYONE
from members.signin import entering, forms, halfway, passwords, second_factor, sessions, unsent
from members.signin.models import Guard
from members.signin.pages.entering import ShowCodes, enrolment
from members.signin.throttle import throttle


def _check_may_change(request: Visit) -> None:
    if second_factor.is_exempt(request.user):
        raise NotPermitted(
            "demo_account", _("A demo account is shared, so this cannot be changed.")
        )
    throttle(request, f"credentials {request.user.pk}", limit=10, seconds=15 * 60)


@page(EVERYONE, FORM)
def security(request: Visit) -> HttpResponse:
    def act(**given: str) -> Done:
        _check_may_change(request)
        key = request.session.session_key
        passwords.change_password(user=request.user, session_key=key, **given)
        update_session_auth_hash(request, request.user)
        return Done(reverse("security"), _("Your password is changed. Other sessions have ended."))

    return form_page(
        request,
        forms.ChangePasswordForm,
        act,
        template="signin/security.html",
        title=_("Password and app"),
        submit=_("Change the password"),
        guard=Guard.objects.filter(user=request.user).first(),
    )


@page(EVERYONE, FORM)
def replace_app(request: Visit) -> HttpResponse:
    if request.method == "POST" and halfway.OFFERED_KEY not in request.session:
        return redirect("app-replace")
    key, back = halfway.offered_key(request), reverse("security")

    def act(**given: str) -> Done:
        _check_may_change(request)
        session_key = request.session.session_key
        codes = entering.replace_app(user=request.user, key=key, session_key=session_key, **given)
        halfway.end(request)
        return ShowCodes(back, codes)

    context = {"title": _("Move to a new app"), "back": back, **enrolment(request.user, key)}
    return form_page(request, forms.ReplaceAppForm, act, **context)


@page(EVERYONE)
def session(request: Visit) -> HttpResponse:
    """Like any page, it counts as activity unless it is asked for with `X-Refresh`."""
    return JsonResponse({"left": sessions.seconds_left(request.session.session_key)})


@page(EVERYONE)
def unsent_form(request: Visit) -> HttpResponse:
    kept = unsent.waiting(request)
    if "X-Refresh" not in request.headers:
        unsent.forget(request)
    return render(request, "signin/unsent.html", {"kept": kept})
