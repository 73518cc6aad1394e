"""Errors that no view caught, as a page or, under /api/, in the API's own shape."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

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


def server_error(request: HttpRequest) -> HttpResponse:
    message = _(
        "The server could not finish this request. If you were bidding, send the same request "
        "again: a bid is never taken twice, and you can rely on it only once you have its receipt."
    )
    return _refuse(request, 500, "server_error", message)
