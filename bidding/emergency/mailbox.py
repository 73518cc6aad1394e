"""Reading the emergency mailbox over IMAP. No mail in it is changed, moved or marked as read."""

import imaplib
import logging
import re
import ssl
from contextlib import suppress
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from uuid import uuid4

from django.conf import settings
from django.db.models import Q
from django.utils.translation import gettext as _
from imap_tools import BaseMailBox, ImapToolsError, MailBox, MailBoxUnencrypted
from imap_tools.utils import encode_folder

from bidding.emergency import intake, mail
from bidding.emergency.models import Flaw, Mailbox
from groundwork import clock, live
from groundwork.refusals import OutOfOrder

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10
# It keeps a slow server from tying up every worker. Two readings at once would do no harm.
TURN = timedelta(minutes=1)
CLOCK_FOLDER = "ClockCheck"
CLOCK_INTERVAL = timedelta(minutes=5)
FAILURES = (OSError, imaplib.IMAP4.error, ImapToolsError, ValueError)


def current() -> Mailbox | None:
    """None if no mailbox is configured. Unsaved if it has never been tried."""
    if not settings.EMERGENCY_IMAP_HOST:
        return None
    account = f"{settings.EMERGENCY_IMAP_USER} at {settings.EMERGENCY_IMAP_HOST}"
    return Mailbox.objects.filter(account=account).first() or Mailbox(account=account)


def read() -> Mailbox:
    """Queue what is new. A failure is kept on the mailbox's row, for staff to see."""
    if not (configured := current()):
        raise OutOfOrder("no_mailbox", _("No emergency mailbox is set up."))
    mailbox, _new = Mailbox.objects.get_or_create(account=configured.account)
    row, began = Mailbox.objects.filter(pk=mailbox.pk), clock.now()
    if row.filter(Q(busy_until=None) | Q(busy_until__lt=began)).update(busy_until=began + TURN):
        try:
            _read_account(mailbox)
        except FAILURES as error:
            failure = f"{type(error).__name__}: {error}"[:300]
            logger.warning("The emergency mailbox could not be read: %r", failure)
            row.update(failed_at=clock.now(), failure=failure)
        else:
            row.update(read_at=began, failure="")
        finally:
            row.update(busy_until=None)
    return row.get()


def _connect() -> BaseMailBox:
    address = settings.EMERGENCY_IMAP_HOST, settings.EMERGENCY_IMAP_PORT
    if not settings.EMERGENCY_IMAP_TLS:
        return MailBoxUnencrypted(*address, timeout=TIMEOUT_SECONDS)
    # Left to itself, imaplib checks neither the certificate nor the host's name.
    return MailBox(*address, timeout=TIMEOUT_SECONDS, ssl_context=ssl.create_default_context())


def _read_account(mailbox: Mailbox) -> None:
    server = _connect()
    try:
        server.login(settings.EMERGENCY_IMAP_USER, settings.EMERGENCY_IMAP_PASSWORD, None)
        for folder in settings.EMERGENCY_IMAP_FOLDERS:
            _read_folder(server, folder, mailbox)
        if not mailbox.clock_checked_at or clock.now() > mailbox.clock_checked_at + CLOCK_INTERVAL:
            _check_clock(server, mailbox)
        with suppress(*FAILURES):
            server.logout()
    finally:
        with suppress(OSError):
            server.client.shutdown()


def _read_folder(server: BaseMailBox, folder: str, mailbox: Mailbox) -> None:
    server.folder.set(folder, readonly=True)
    validity = int(server.client.response("UIDVALIDITY")[1][-1] or b"")
    known_validity, last = mailbox.positions.get(folder, (None, 0))
    if validity != known_validity:
        # The server has numbered its mail afresh. The queue knows what it already has.
        last = 0
    # A range that ends in * always takes in the newest mail, even one below its start.
    for uid in sorted(map(int, server.uids(f"UID {last + 1}:*", charset=None))):
        if uid > last:
            _queue(server, uid)
            mailbox.positions[folder] = (validity, uid)
            mailbox.save(update_fields=["positions"])


def _arrival(server: BaseMailBox, uid: int) -> tuple[datetime, int]:
    """INTERNALDATE and size. imap-tools offers only the Date header, which the sender writes."""
    _status, lines = server.client.uid("FETCH", str(uid), "(INTERNALDATE RFC822.SIZE)")
    answer = b" ".join(line for line in lines if isinstance(line, bytes)).decode("latin-1")
    when = re.search(r'INTERNALDATE " ?(\d+)-(\w+)-(\d+ [\d:]+) ([+-]\d{4})"', answer)
    size = re.search(r"RFC822\.SIZE (\d+)", answer)
    if not (when and size):
        raise ValueError(f"The server gave no time of receipt for UID {uid}.")
    # To the parser -0000 means no zone at all.
    return parsedate_to_datetime(" ".join(when.groups()).replace("-0000", "+0000")), int(size[1])


def _queue(server: BaseMailBox, uid: int) -> None:
    received_at, size = _arrival(server, uid)
    flaw = Flaw.TOO_LARGE if size > mail.MAX_BYTES else None
    _status, pieces = server.client.uid(
        "FETCH", str(uid), f"(BODY.PEEK[{'HEADER' if flaw else ''}])"
    )
    content = next((piece[1] for piece in pieces if isinstance(piece, tuple)), None)
    if content is None:
        content, flaw = f"Subject: UID {uid}\r\n\r\n".encode(), Flaw.NOT_FETCHED
    intake.queue_mail(content=content, received_at=received_at, flaw=flaw)


def _check_clock(server: BaseMailBox, mailbox: Mailbox) -> None:
    """IMAP cannot be asked the time. So leave a note in a folder of our own, and see its stamp."""
    mailbox.clock_checked_at, mailbox.clock_ahead = clock.now(), None
    try:
        if not server.folder.exists(CLOCK_FOLDER):
            server.folder.create(CLOCK_FOLDER)
        mark = uuid4().hex
        before = clock.now()
        # imap-tools' own append would send our time along.
        note = f"Subject: {mark}\r\n\r\nA check of this server's clock.\r\n".encode()
        server.client.append(encode_folder(CLOCK_FOLDER), "", "", note)  # type: ignore[arg-type]
        after = clock.now()
        server.folder.set(CLOCK_FOLDER)
        [uid] = server.uids(f"SUBJECT {mark}", charset=None)
        stamp, _size = _arrival(server, int(uid))
        # The least difference that explains the stamp, which is cut down to a whole second.
        expected = min(max(stamp, before.replace(microsecond=0)), after)
        mailbox.clock_ahead = stamp - expected
        server.delete([uid])
    except FAILURES as error:
        logger.warning("The emergency mailbox's clock could not be checked: %r", error)
    mailbox.save(update_fields=["clock_checked_at", "clock_ahead"])
    live.tell([live.OVERSEERS])
