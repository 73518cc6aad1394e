"""The shape of a page: who may open it, and how it shows a refusal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from groundwork.refusals import Refusal
from groundwork.roles import Roles, require_role
from tables import writing

if TYPE_CHECKING:
    from members.models import User

READ = ("GET", "HEAD")
WRITE = ("POST",)
FORM = READ + WRITE
PAGE_SIZE = 100

CONTENT_TYPES = {**writing.CONTENT_TYPES, "json": "application/json"}


class Visit(HttpRequest):
    """A request by someone who has signed in."""

    user: "User"


View = Callable[..., HttpResponse]


def page(roles: Roles, methods: Sequence[str] = READ) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Visit, **kwargs: Any) -> HttpResponse:
            try:
                require_role(request.user, roles)
                return view(request, **kwargs)
            except Refusal as refusal:
                return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)

        return never_cache(login_required(require_http_methods(list(methods))(guarded)))

    return decorate


@dataclass(frozen=True)
class Done:
    """Where to go after a change, and what to say there."""

    url: str
    message: str = ""

    def respond(self, request: HttpRequest) -> HttpResponse:
        if self.message:
            messages.success(request, self.message)
        return redirect(self.url)


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    for name, texts in (refusal.fields or {"": [refusal.message]}).items():
        shown = name in form.fields and not form[name].is_hidden
        for text in texts:
            form.add_error(name if shown else None, text)


def form_page(
    request: HttpRequest,
    form_class: Callable[..., forms.BaseForm],
    act: Callable[..., Done],
    *,
    template: str = "form.html",
    initial: dict[str, Any] | None = None,
    **context: Any,
) -> HttpResponse:
    """Show a form; when it is sent, call `act` with its values, or show why not."""
    status = 200
    if request.method == "POST":
        form = form_class(data=request.POST, files=request.FILES, initial=initial)
        status = 400
        if form.is_valid():
            try:
                return act(**form.cleaned_data).respond(request)
            except Refusal as refusal:
                show_refusal(form, refusal)
                status = refusal.status
    else:
        form = form_class(initial=initial)
    return render(request, template, {"form": form, **context}, status=status)


def paginate(request: HttpRequest, rows: Iterable[Any]) -> Page:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))  # type: ignore[arg-type]


def download(content: bytes, name: str) -> HttpResponse:
    response = HttpResponse(content, content_type=CONTENT_TYPES[name.rpartition(".")[2]])
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response
