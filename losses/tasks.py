from celery import shared_task

from losses import jobs


@shared_task
def allocate(job_id: int) -> None:
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    jobs.sweep()
