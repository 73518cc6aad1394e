"""The demo's shortcuts. Outside demo mode they have no route, and would refuse if they had."""

from contextlib import suppress
from urllib.parse import urlsplit

from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import Resolver404, resolve, reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auction_platform.demo import bidders, cast, stories
from auction_platform.demo.shortcuts import close_now, require_demo
from bidding.selectors import round_for
from groundwork.pages import WRITE, Done, Visit, page
from groundwork.refusals import OutOfOrder
from groundwork.roles import EVERYONE
from members.models import User


@require_POST
def switch(request: HttpRequest) -> HttpResponse:
    require_demo()
    username = request.POST.get("username", "")
    if username not in (account[0] for account in cast.playable()):
        raise Http404
    login(request, get_object_or_404(User, username=username, is_demo=True, is_active=True))
    target = request.POST.get("next", "")
    with suppress(Resolver404, ValueError):
        if url_has_allowed_host_and_scheme(target, None) and resolve(urlsplit(target).path):
            return redirect(target)
    return redirect("home")


def _require_demo_account(request: Visit) -> None:
    require_demo()
    if not request.user.is_demo:
        raise Http404


@page(EVERYONE, WRITE)
def close(request: Visit, round_id: int) -> HttpResponse:
    _require_demo_account(request)
    round = round_for(request.user, round_id)
    with suppress(OutOfOrder):
        bidders.simulate(round)
    close_now(round, request.user)
    return Done(round.get_absolute_url(), _("The window is closed.")).respond(request)


@page(EVERYONE, WRITE)
def again(request: Visit) -> HttpResponse:
    _require_demo_account(request)
    stories.open_default()
    return Done(reverse("home"), _("Another member has defaulted.")).respond(request)
