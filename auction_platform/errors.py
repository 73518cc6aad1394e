"""Errors that no view caught, as a page or, under /api/, in the API's own shape."""

import sys

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from groundwork.figures import ccp_name
from groundwork.refusals import Refusal


def _refuse(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"code": code, "detail": message, "errors": {}}, status=status)
    context = {"refusal": Refusal(code, message)}
    if status in (400, 500):
        # The usual frame needs the database and a sound request, and either may be what failed.
        return HttpResponse(render_to_string("failed.html", context), status=status)
    return render(request, "refused.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("The request is malformed, too large, or for a host that this site does not serve.")
    return _refuse(request, 400, "bad_request", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _refuse(
        request, 404, "not_found", _("There is no such thing, or it is not open to you.")
    )


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _(
        "This form is out of date, perhaps because you signed in again in another tab. "
        "Nothing was done. Reload its page, and send it again."
    )
    return _refuse(request, 403, "stale_form", message)


def _database_down(request: HttpRequest) -> HttpResponse:
    """It cannot say that a bid was not taken: the answer to its commit may be what was lost."""
    message = _(
        "The site cannot reach its database. Rely on a bid only if you have its receipt. Send the "
        "same request again in a moment: a bid is never taken twice. If the deadline is near, mail "
        "the emergency form to the CCP."
    )
    if request.path.startswith("/api/"):
        return _refuse(request, 503, "database_down", message)
    form = {"ccp_name": ccp_name(), "address": settings.EMERGENCY_ADDRESS, "rows": range(3)}
    page = render_to_string("unavailable.html", {"message": message, **form})
    return HttpResponse(page, status=503)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        response = _database_down(request)
        response["Retry-After"], response["Cache-Control"] = "1", "no-store"
        return response
    message = _(
        "The server could not finish this request. If you were bidding, send the same request "
        "again: a bid is never taken twice, and you can rely on it only once you have its receipt."
    )
    return _refuse(request, 500, "server_error", message)
