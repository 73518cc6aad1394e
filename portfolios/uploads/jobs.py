"""Reading a large file in the background.

The upload's row is the work owed, and Celery is only told where to look. Reading changes nothing
but that row, so a job that is delivered twice does no harm.
"""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import OperationalError, transaction
from django.db.models import F
from django.utils.translation import gettext_noop

from groundwork import clock, live
from groundwork.clock import ClockTimestamp
from portfolios.models import Upload
from portfolios.uploads.checking import check, refusal
from tables.limits import MAX_WORKBOOK_SECONDS
from tables.problems import Problem, Unreadable

logger = logging.getLogger(__name__)

State = Upload.State
RESEND_AFTER = timedelta(seconds=10)
# A workbook reports no progress while it is being unpacked.
PRESUMED_DEAD_AFTER = timedelta(seconds=MAX_WORKBOOK_SECONDS + 30)
MOST_ATTEMPTS = 3
PROGRESS_STEP = 5_000

BROKE = Problem(
    gettext_noop(
        "The server failed while reading this file. Save it as CSV or in smaller parts and try "
        "again, and tell whoever runs the platform."
    )
)


def send_on_commit(upload_id: int) -> None:
    transaction.on_commit(partial(_send, upload_id))


def _send(upload_id: int) -> None:
    try:
        current_app.send_task("portfolios.tasks.read_upload", args=[upload_id])
    except Exception as error:
        logger.warning("Upload %s waits for the sweep: %r", upload_id, error)


def run(upload_id: int) -> None:
    row = Upload.objects.filter(pk=upload_id)
    claim = {"state": State.RUNNING, "attempts": F("attempts") + 1, "heard_at": ClockTimestamp()}
    claimed = row.filter(state=State.QUEUED).update(rows_read=0, **claim)
    if not claimed or not (upload := row.select_related("case__service").first()):
        return

    def report(**values: Any) -> None:
        row.filter(state__in=Upload.OWED).update(heard_at=ClockTimestamp(), **values)
        live.tell([live.OVERSEERS], case_id=upload.case_id)

    def advance(rows: int) -> None:
        if rows >= upload.rows_read + PROGRESS_STEP:
            upload.rows_read = rows
            report(rows_read=rows)

    report()
    try:
        if upload.attempts > MOST_ATTEMPTS:
            # This file may be what keeps killing the worker, which also allocates losses.
            raise Unreadable([BROKE])
        outcome = check(upload.case, bytes(upload.file), advance)
    except Unreadable as error:
        outcome = refusal(error.problems)
    except OperationalError:
        # The database went away. The job is still owed.
        raise
    except Exception as error:
        # The message may quote a position, which is confidential.
        logger.error("Reading upload %s failed with %s", upload_id, type(error).__name__)
        outcome = refusal([BROKE])
    report(file=b"", **outcome)


@transaction.atomic
def sweep() -> None:
    now = clock.now()
    Upload.objects.filter(
        uploaded_at__lt=now - timedelta(hours=settings.UPLOAD_KEEP_HOURS)
    ).delete()
    for state, patience in ((State.QUEUED, RESEND_AFTER), (State.RUNNING, PRESUMED_DEAD_AFTER)):
        overdue = Upload.objects.filter(state=state, heard_at__lt=now - patience)
        for upload_id in overdue.select_for_update(skip_locked=True).values_list("pk", flat=True):
            Upload.objects.filter(pk=upload_id).update(state=State.QUEUED, heard_at=now)
            send_on_commit(upload_id)
