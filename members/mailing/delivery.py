"""Handing owed mail to the SMTP server: at least once, and one bad address holds up no other."""

import logging
import smtplib
from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import connection, transaction

from groundwork import clock
from members.mailing.models import Mail

logger = logging.getLogger(__name__)

BATCH = 200
LONGEST_WAIT_SECONDS = 300
GIVE_UP_AFTER = timedelta(days=3)
# No round has a negative id, so this is nobody else's lock.
SENDER_LOCK = (-1, -25)


def sweep() -> None:
    if not settings.EMAIL_HOST:
        return
    server = get_connection()
    try:
        for _each in range(BATCH):
            if not _send_next(server):
                break
    finally:
        with suppress(OSError):
            server.close()


@transaction.atomic
def _send_next(server: Any) -> bool:
    """Returns whether to go on. One worker sends at a time, so a slow server ties up only one."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", SENDER_LOCK)
        if not cursor.fetchone()[0]:
            return False
    owed = Mail.objects.filter(state=Mail.State.WAITING, due_at__lte=clock.now())
    if not (mail := owed.order_by("due_at", "id").first()):
        return False
    mail.attempts += 1
    try:
        server.open()
        _message(mail, server).send()
    except Exception as error:
        _note_failure(mail, error)
        # If it is the server that is down, the others would fail too.
        return mail.state == Mail.State.FAILED or isinstance(error, smtplib.SMTPRecipientsRefused)
    mail.state, mail.sent_at, mail.error, mail.encrypted_link = Mail.State.SENT, clock.now(), "", ""
    mail.save()
    return True


def _message(mail: Mail, server: Any) -> EmailMessage:
    # The same on every attempt, so that a mailbox can drop a second copy.
    identity = f"<{mail.pk}.{mail.queued_at:%Y%m%d%H%M%S%f}@{urlsplit(settings.SITE_URL).hostname}>"
    headers = {"Message-ID": identity, "Auto-Submitted": "auto-generated"}
    return EmailMessage(mail.subject, mail.text, to=[mail.to], headers=headers, connection=server)


def _note_failure(mail: Mail, error: Exception) -> None:
    now = clock.now()
    mail.error = f"{type(error).__name__}: {error}".replace("\0", "")[:500]
    mail.due_at = now + timedelta(
        seconds=min(5 * 2 ** min(mail.attempts, 10), LONGEST_WAIT_SECONDS)
    )
    if _is_final(error) or now > mail.queued_at + GIVE_UP_AFTER:
        mail.state, mail.encrypted_link = Mail.State.FAILED, ""
    mail.save()
    logger.warning("Mail %s was not sent: %s", mail.pk, mail.error)


def _is_final(error: Exception) -> bool:
    """A fault of this mail, and not of the server or of our settings."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _text in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return not isinstance(error, OSError)
