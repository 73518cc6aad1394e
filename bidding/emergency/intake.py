"""Putting a mail or a scan in the desk's queue."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.emergency import desk, envelopes, mail
from bidding.emergency.models import File, Flaw, Message
from groundwork import clock, live, scans
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from groundwork.roles import BIDDERS
from members.models import User
from oversight import audit

QUEUED = Phrase(
    "emergency.queued",
    gettext_noop("Queued emergency message %(message)s, received at %(received_at)s (%(source)s)."),
)


@transaction.atomic
def queue_mail(*, content: bytes, received_at: datetime, flaw: Flaw | None = None) -> Message:
    """With a `flaw`, the content is only what could be had of the mail."""
    parts = mail.take_apart(content)
    if flaw:
        parts.flaws = {flaw}
    return _queue(content, parts, received_at, uploader=None, is_mail=True)


@transaction.atomic
def upload(*, actor: User, file: bytes, received_at: datetime) -> Message:
    """Whoever uploads a form is taken to have seen it."""
    desk.require_seat(actor)
    if received_at > clock.now():
        raise Invalid(
            "in_future", _("The time of receipt cannot be later than now."), field="received_at"
        )
    is_mail = not scans.kind_of(file)
    _check_file(file, is_mail)
    parts = mail.take_apart(file) if is_mail else mail.Mail(scans=[mail.Scan("", file)])
    # Before the insert: an unsealing takes its case's lock first, and the queue's after it.
    rounds = desk.lock_rounds_under_way()
    message = _queue(file, parts, received_at, uploader=actor, is_mail=is_mail)
    desk.record_sight(actor, message, rounds)
    return message


def _check_file(file: bytes, is_mail: bool) -> None:
    limits = mail if is_mail else scans
    if len(file) > limits.MAX_BYTES:
        text = _("This file is larger than %(size)s MB.") % {"size": limits.MAX_MEGABYTES}
        raise Invalid("too_large", text, field="file")
    if is_mail and not mail.looks_like_mail(file):
        text = _("This file is not a saved mail, a PDF, a PNG or a JPEG, whatever its name says.")
        raise Invalid("not_a_scan", text, field="file")
    if file.startswith(b"%PDF-") and b"%%EOF" not in file:
        raise Invalid("cut_short", _("This PDF is cut short. Save it again."), field="file")


def _queue(
    content: bytes, parts: mail.Mail, received_at: datetime, *, uploader: User | None, is_mail: bool
) -> Message:
    files = {number: scan.content for number, scan in enumerate(parts.scans, 1)}
    flaws = set(parts.flaws)
    known = [each for file in files.values() for each in envelopes.fingerprints(file)]
    if File.objects.filter(fingerprint__in=known).exists():
        flaws.add(Flaw.DUPLICATE)
    # PostgreSQL takes no NUL, even to compare.
    bidders = User.objects.filter(role__in=BIDDERS, is_active=True)
    sender = bidders.filter(email__iexact=parts.sender.replace("\0", " ")).first()
    if is_mail:
        files[File.WHOLE_MAIL] = content
        if not sender:
            flaws.add(Flaw.UNKNOWN_SENDER)
    cover = {
        "sender": parts.sender,
        "subject": parts.subject,
        "text": parts.text,
        "is_mail": is_mail,
        "scans": [
            {
                "number": number,
                "name": scan.name,
                "is_picture": not scan.content.startswith(b"%PDF"),
            }
            for number, scan in enumerate(parts.scans, 1)
        ],
    }
    draft = Message(received_at=received_at)
    source = Message.Source.UPLOAD if uploader else Message.Source.MAILBOX
    fingerprints = envelopes.fingerprints(content)
    message, new = Message.objects.filter(fingerprint__in=fingerprints).get_or_create(
        received_at=received_at,
        defaults={
            "fingerprint": fingerprints[0],
            "uuid": draft.uuid,
            "source": source,
            "uploader": uploader,
            "member": sender.member if sender else None,
            "flaws": sorted(flaws),
            "sealed": envelopes.close_values(cover, draft, "cover"),
        },
    )
    if new:
        for number, file in files.items():
            sealed = envelopes.close(file, message, f"file {number}")
            message.files.create(
                number=number, fingerprint=envelopes.fingerprints(file)[0], sealed=sealed
            )
        entry = QUEUED(message=message, received_at=received_at, source=source.label)
        audit.record(entry, actor=uploader)
        live.tell([live.OVERSEERS])
    return message
