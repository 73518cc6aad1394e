from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.emergency import blank, desk, holding, intake, keying, mailbox, selectors
from bidding.emergency.forms import KeyingForm, SeatForm, SetAsideForm, UploadForm
from bidding.emergency.models import Finding, Message
from bidding.forms.rounds import CancellationForm
from bidding.selectors import known_lot, round_for
from groundwork import scans
from groundwork.figures import listing
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from oversight.pages import proposed
from oversight.selectors import pending_for


@page(MEMBERS)
def form(request: Visit, lot_id: int) -> HttpResponse:
    context = blank.context(request.user, known_lot(request.user, lot_id))
    return render(request, "emergency/blank_page.html", context)


@page(MEMBERS)
def form_file(request: Visit, lot_id: int) -> HttpResponse:
    return blank.download(request.user, known_lot(request.user, lot_id))


@page(OVERSEERS)
def queue(request: Visit) -> HttpResponse:
    box = mailbox.current()
    context = {
        "page": paginate(request, selectors.queue()),
        "mailbox": box,
        "warnings": holding.warnings(box),
        "officers": desk.officers(),
        "seated": desk.has_seat(request.user),
        "pending": pending_for(request.user).filter(subject__startswith=request.path),
    }
    return render(request, "emergency/queue.html", context)


@page(STAFF, FORM)
def seats(request: Visit) -> HttpResponse:
    return form_page(
        request,
        SeatForm,
        lambda **values: proposed(desk.propose_seat(actor=request.user, **values)),
        title=_("Change the desk"),
        intro=_("Only the desk can open emergency forms. Keep two other staff free to decide."),
        submit=_("Propose"),
        back=reverse("emergency-queue"),
    )


@page(STAFF, WRITE)
def read_mailbox(request: Visit) -> HttpResponse:
    mailbox.read()
    return Done(reverse("emergency-queue")).respond(request)


@page(STAFF, FORM)
def upload(request: Visit) -> HttpResponse:
    desk.require_seat(request.user)

    def act(**values: Any) -> Done:
        return Done(intake.upload(actor=request.user, **values).get_absolute_url(), _("Queued."))

    return form_page(
        request,
        UploadForm,
        act,
        title=_("Upload a form"),
        intro=_("Whoever uploads or opens a form takes no further part in the rounds under way."),
        submit=_("Put it in the queue"),
        back=reverse("emergency-queue"),
    )


@page(OVERSEERS)
def message(request: Visit, message_id: int) -> HttpResponse:
    found = selectors.message(message_id)
    opened = desk.has_opened(request.user, found)
    context = {
        "item": found,
        "seated": desk.has_seat(request.user),
        "cover": desk.cover_of(request.user, found) if opened else None,
    }
    return render(request, "emergency/message.html", context)


@page(STAFF, WRITE)
def open_message(request: Visit, message_id: int) -> HttpResponse:
    found = selectors.message(message_id)
    desk.open_message(actor=request.user, message=found)
    route = "emergency-key" if found.is_waiting else "emergency-message"
    return Done(reverse(route, args=[found.pk])).respond(request)


@page(STAFF)
def file(request: Visit, message_id: int, number: int) -> HttpResponse:
    found = selectors.message(message_id)
    return scans.serve(desk.file_of(request.user, found, number), f"{found}-{number}")


def _after(request: Visit, found: Message, keyed: keying.Keyed) -> Done:
    url = found.get_absolute_url()
    if not keyed.finding:
        return Done(url, _("Keyed. Nothing happens until a colleague keys the same."))
    if keyed.differences:
        text = _("Your keying differs from your colleague's in: %(fields)s. Both must key again.")
        fields = listing(keying.COMPARED[name] for name in keyed.differences)
        messages.warning(request, text % {"fields": fields})
        return Done(url)
    text = _("The two keyings agree: %(result)s.") % {"result": keyed.finding}
    if keyed.finding.result == Finding.Result.TAKEN:
        return Done(url, text)
    messages.warning(request, text)
    return Done(url)


def _beside_the_scan(
    request: Visit, found: Message, form_class: Any, service: Any, template: str
) -> HttpResponse:
    def act(**values: Any) -> Done:
        return _after(request, found, service(actor=request.user, message=found, **values))

    cover = desk.cover_of(request.user, found)
    return form_page(request, form_class, act, template=template, item=found, cover=cover)


@page(STAFF, FORM)
def key(request: Visit, message_id: int) -> HttpResponse:
    found = selectors.message(message_id)
    form_class = partial(KeyingForm, selectors.lots_for(found))
    return _beside_the_scan(request, found, form_class, keying.key_form, "emergency/key.html")


@page(STAFF, FORM)
def set_aside(request: Visit, message_id: int) -> HttpResponse:
    found = selectors.message(message_id)
    template = "emergency/set_aside.html"
    return _beside_the_scan(request, found, SetAsideForm, keying.set_aside, template)


@page(STAFF, FORM)
def waive(request: Visit, round_id: int) -> HttpResponse:
    found = round_for(request.user, round_id)

    def act(reason: str) -> Done:
        return proposed(holding.propose_waiver(actor=request.user, round=found, reason=reason))

    return form_page(
        request,
        CancellationForm,
        act,
        title=_("Go on without the mailbox"),
        intro=_(
            "A form that is in the mailbox will then be unable to win. The invited members are "
            "told. Forms that are already in the queue must still be keyed."
        ),
        submit=_("Propose"),
        round=found,
        back=found.get_absolute_url(),
    )
