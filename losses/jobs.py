"""The allocation job runs, and counts once (promise 7).

The change that calls for an allocation writes a job, with its whole input, in its own transaction.
Celery is only told where to look. A job may be delivered twice, or never: the row's lock lets one
run count, and the sweep sends again whatever is not done.
"""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from celery import current_app
from django.db import OperationalError, transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.models import Lot
from bidding.results import result_of
from cases.models import Case
from cases.services import take_case
from cases.signals import figures_changed
from groundwork import clock, live
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from losses.inputs import loss_input
from losses.models import Allocation, AllocationJob
from losses.storing import store_allocation
from members.models import User
from oversight import audit
from rulebooks.losses import allocate_document

logger = logging.getLogger(__name__)

State = AllocationJob.State
OWED = AllocationJob.OWED
RESEND_AFTER = timedelta(seconds=10)

STARTED = Phrase(
    "allocation.started", gettext_noop("Started the loss allocation of case %(case)s.")
)
FAILED = Phrase("allocation.failed", gettext_noop("Allocation version %(version)s failed."))
RETRIED = Phrase("allocation.retried", gettext_noop("Queued allocation version %(version)s again."))


def require_mutual_fund(case: Case) -> None:
    if case.is_assisted:
        text = _("The applicant bears this case's losses. No fund is used (Art. 29, 45).")
        raise OutOfOrder("no_mutual_fund", text)


@receiver(figures_changed)
def follow_figures(case: Case, cause: Sentence, **_kwargs: Any) -> None:
    if not case.is_assisted and (
        case.allocation_jobs.exists()
        or Lot.objects.filter(round__case=case).exclude(outcome="").exists()
        or any(part.closed_out for part in result_of(case).parts)
    ):
        _queue(case, cause)


@transaction.atomic
def start(*, actor: User, case: Case) -> AllocationJob:
    """For a default with no auction (Annex 5-2). From then on each change makes a version."""
    case = take_case(case, actor)
    require_mutual_fund(case)
    if case.allocation_jobs.exists():
        raise OutOfOrder(
            "already_allocating", _("This case has an allocation. A change makes a new version.")
        )
    if not result_of(case).parts:
        raise OutOfOrder("no_loss", _("The case has no portfolio and no unpaid amount yet."))
    audit.record(cause := STARTED(case=case), actor=actor, case_id=case.pk)
    live.tell([live.OVERSEERS], case_id=case.pk)
    return _queue(case, cause)


def _queue(case: Case, cause: Sentence) -> AllocationJob:
    figures = loss_input(case, result_of(case))
    last = case.allocation_jobs.first()
    if last and (figures.document, figures.estimated) == (_input_of(last), last.estimated):
        return last
    job = case.allocation_jobs.create(
        version=last.version + 1 if last else 1,
        input=figures.document,
        estimated=figures.estimated,
        notes=figures.notes,
        code=cause.code,
        data=cause.data,
    )
    _send_on_commit(job.pk)
    return job


def _input_of(job: AllocationJob) -> dict[str, Any]:
    return job.input or Allocation.objects.get(job=job).input


def _send_on_commit(job_id: int) -> None:
    transaction.on_commit(partial(_send, job_id))


def _send(job_id: int) -> None:
    try:
        current_app.send_task("losses.tasks.allocate", args=[job_id])
    except Exception as error:
        logger.warning("Allocation job %s waits for the sweep: %r", job_id, error)


@transaction.atomic
def sweep() -> None:
    """A job that a live worker is storing is locked, and is passed over."""
    now = clock.now()
    overdue = AllocationJob.objects.filter(state__in=OWED, sent_at__lt=now - RESEND_AFTER)
    for job in overdue.select_for_update(skip_locked=True).only("pk"):
        AllocationJob.objects.filter(pk=job.pk).update(sent_at=now)
        _send_on_commit(job.pk)


def run(job_id: int) -> None:
    owed = AllocationJob.objects.filter(pk=job_id, state__in=OWED)
    if not owed.update(state=State.RUNNING):
        return
    case_id = AllocationJob.objects.values_list("case", flat=True).get(pk=job_id)
    live.tell([live.OVERSEERS], case_id=case_id)
    try:
        with transaction.atomic():
            if job := owed.select_for_update().first():
                store_allocation(job, allocate_document(_input_of(job)))
                owed.update(state=State.DONE, input=None, notes=None)
    except OperationalError:
        # The database went away. The job is still owed.
        raise
    except Exception as error:
        # The message may quote a bid, so it goes to staff and not to the log.
        logger.error("Allocation job %s failed with %s", job_id, type(error).__name__)
        _record_failure(job_id, error)
    live.tell([live.OVERSEERS], case_id=case_id)


@transaction.atomic
def _record_failure(job_id: int, error: Exception) -> None:
    jobs = AllocationJob.objects.filter(pk=job_id)
    if jobs.filter(state__in=OWED).update(
        state=State.FAILED, error=f"{type(error).__name__}: {error}"
    ):
        job = jobs.get()
        audit.record(FAILED(version=job.version), actor=None, case_id=job.case_id)


@transaction.atomic
def retry(*, actor: User, job: AllocationJob) -> None:
    take_case(job.case, actor, closed=True)
    failed = AllocationJob.objects.filter(pk=job.pk, state=State.FAILED)
    if not failed.update(state=State.QUEUED, error="", sent_at=clock.now()):
        raise OutOfOrder("job_not_failed", _("Only a job that has failed can be run again."))
    audit.record(RETRIED(version=job.version), actor=actor, case_id=job.case_id)
    _send_on_commit(job.pk)
