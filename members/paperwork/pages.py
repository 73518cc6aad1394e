"""A filer's pages have two doors: a person's account, or a form's secret link."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from groundwork import scans
from groundwork.forms import ReasonForm
from groundwork.pages import FORM, READ, Done, View, Visit, form_page, page, paginate
from groundwork.refusals import Refusal
from groundwork.roles import MEMBERS, OVERSEERS, STAFF, Roles
from members.models import User
from members.paperwork import blanks, filing, reviewing, selectors
from members.paperwork.kinds import Kind, Values
from members.paperwork.models import Paper
from members.paperwork.strangers import limited
from oversight.pages import proposed
from oversight.selectors import pending_for

READERS = MEMBERS | OVERSEERS


class UploadForm(forms.Form):
    file = scans.ScanField(label=gettext_lazy("Scan of the sealed form"))


class ReviewForm(forms.Form):
    scan = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**31)


@dataclass(frozen=True)
class Opened:
    paper: Paper
    actor: User | None

    @property
    def url(self) -> str:
        return self.paper.get_absolute_url() if self.actor else self.paper.secret_url

    @property
    def context(self) -> dict[str, Any]:
        sections = list(blanks.in_words(self.paper.kind, self.paper.values))
        base, mark, query = self.url.partition("?")
        return {
            "paper": self.paper,
            "base": base,
            "query": mark + query,
            "sections": sections,
            "tables": list(blanks.tables(self.paper.kind, self.paper.values)),
            "guest": None if self.actor else self.paper.guest,
        }


PaperView = Callable[[HttpRequest, Opened], HttpResponse]


def public(methods: Sequence[str]) -> Callable[[View], View]:
    return lambda view: never_cache(require_http_methods(list(methods))(view))


def by_account(view: PaperView, roles: Roles, methods: Sequence[str]) -> View:
    @page(roles, methods)
    def opened(request: Visit, paper_id: int) -> HttpResponse:
        return view(request, Opened(selectors.paper_for(request.user, paper_id), request.user))

    return opened


def by_link(view: PaperView, methods: Sequence[str]) -> View:
    @public(methods)
    def opened(request: HttpRequest) -> HttpResponse:
        return view(request, Opened(selectors.paper_behind(request.GET.get("key", "")), None))

    return opened


@page(READERS)
def papers(request: Visit) -> HttpResponse:
    context = {
        "page": paginate(request, selectors.papers_for(request.user)),
        "kinds": [kind for kind in selectors.kinds_for(request.user) if kind.offered(request.user)],
    }
    return render(request, "paperwork/papers.html", context)


@page(MEMBERS, FORM)
def fill_in(request: Visit, kind: str) -> HttpResponse:
    return _fill_in(request, request.user, kind)


@public(FORM)
def fill_in_publicly(request: HttpRequest, kind: str) -> HttpResponse:
    return _fill_in(request, None, kind)


def _fill_in(request: HttpRequest, actor: User | None, code: str) -> HttpResponse:
    kind, guest = selectors.blank_for(actor, code, request.GET.get("key", ""))

    def act(**values: Any) -> Done:
        with limited(request, actor):
            paper = filing.fill_in(actor=actor, kind=kind, values=values, guest=guest)
        return Done(Opened(paper, actor).url, _("Saved. Now print the form for its seal."))

    if guest:
        return _blank_page(request, kind, act, guest.initial, guest.url)
    return _blank_page(request, kind, act, kind.initial(actor) if actor else {})


def _blank_page(
    request: HttpRequest, kind: Kind, act: Callable[..., Done], values: Values, back: str = ""
) -> HttpResponse:
    return form_page(
        request,
        partial(blanks.Blank, kind),
        act,
        template="paperwork/blank.html",
        initial=blanks.as_initial(kind, values),
        kind=kind,
        back=back,
    )


def paper(request: HttpRequest, opened: Opened) -> HttpResponse:
    context, found = opened.context, opened.paper
    if opened.actor and opened.actor.oversees:
        context |= {
            "oversees": True,
            "pending": pending_for(opened.actor).filter(subject=opened.url),
        }
        if found.is_with_staff:
            try:
                context["effect"] = reviewing.effect_of(found)
            except Refusal as refusal:
                context["obstacle"] = refusal.message
    return render(request, "paperwork/paper.html", context)


def sheet(request: HttpRequest, opened: Opened) -> HttpResponse:
    return render(request, "paperwork/sheet.html", opened.context)


def scan(request: HttpRequest, opened: Opened) -> HttpResponse:
    return scans.serve(selectors.scan_of(opened.paper), str(opened.paper))


def correct(request: HttpRequest, opened: Opened) -> HttpResponse:
    def act(**values: Any) -> Done:
        with limited(request, opened.actor):
            filing.correct(actor=opened.actor, paper=opened.paper, values=values)
        return Done(opened.url, _("Saved. Now print the form for its seal."))

    return _blank_page(request, opened.paper.kind, act, opened.paper.values, opened.url)


def upload(request: HttpRequest, opened: Opened) -> HttpResponse:
    def act(file: bytes) -> Done:
        with limited(request, opened.actor):
            filing.submit(actor=opened.actor, paper=opened.paper, file=file)
        return Done(opened.url, _("The form is sent to the CCP."))

    return form_page(
        request,
        UploadForm,
        act,
        title=_("Upload the sealed scan"),
        intro=_("Put all pages and any attachments in one file. Its check code must be %(code)s.")
        % {"code": opened.paper.check_code},
        submit=_("Send to the CCP"),
        back=opened.url,
    )


def withdraw(request: HttpRequest, opened: Opened) -> HttpResponse:
    def act() -> Done:
        filing.withdraw(actor=opened.actor, paper=opened.paper)
        return Done(opened.url, _("The form is withdrawn."))

    title, intro = _("Withdraw the form"), filing.name_of(opened.paper)
    return form_page(
        request, forms.Form, act, title=title, intro=str(intro), submit=title, back=opened.url
    )


# The end of each address and of its route's name, who may open it by account, and how.
FILERS_PAGES: list[tuple[str, PaperView, Roles, Sequence[str]]] = [
    ("", paper, READERS, READ),
    ("print", sheet, READERS, READ),
    ("scan", scan, READERS, READ),
    ("correct", correct, MEMBERS, FORM),
    ("upload", upload, MEMBERS, FORM),
    ("withdraw", withdraw, MEMBERS, FORM),
]


@page(STAFF, FORM)
def review(request: Visit, paper_id: int) -> HttpResponse:
    found = selectors.paper_for(request.user, paper_id)

    def act(scan: int) -> Done:
        return proposed(reviewing.review(actor=request.user, paper=found, scan=scan))

    return form_page(
        request,
        ReviewForm,
        act,
        template="paperwork/review.html",
        initial={"scan": found.scan_id},
        title=_("Review the form"),
        submit=_("Propose"),
        back=found.get_absolute_url(),
        **Opened(found, request.user).context,
    )


@page(STAFF, FORM)
def send_back(request: Visit, paper_id: int) -> HttpResponse:
    found = selectors.paper_for(request.user, paper_id)

    def act(reason: str) -> Done:
        reviewing.send_back(actor=request.user, paper=found, reason=reason)
        return Done(reverse("papers"), _("The form is sent back."))

    title = _("Send the form back")
    intro = _("The filer reads your reason, and may be a stranger. Name no other member in it.")
    back = found.get_absolute_url()
    return form_page(request, ReasonForm, act, title=title, intro=intro, submit=title, back=back)
