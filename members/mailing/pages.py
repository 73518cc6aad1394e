from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from groundwork.pages import Visit, page, paginate
from groundwork.roles import STAFF
from members.mailing.models import Mail
from members.mailing.selectors import undelivered


@never_cache
@require_safe
def outbox(request: HttpRequest) -> HttpResponse:
    """Open to anyone, because the demo's applicant has no account yet."""
    if not settings.DEMO_MODE:
        raise Http404
    held = Mail.objects.filter(state=Mail.State.HELD)
    return render(request, "mailing/outbox.html", {"page": paginate(request, held)})


@page(STAFF)
def undelivered_mail(request: Visit) -> HttpResponse:
    context = {"page": paginate(request, undelivered()), "has_server": bool(settings.EMAIL_HOST)}
    return render(request, "mailing/undelivered.html", context)
