from typing import Any

from celery import Celery, current_app, shared_task

from portfolios.uploads import jobs

SWEEP_SECONDS = 5


@shared_task
def read_upload(upload_id: int) -> None:
    jobs.run(upload_id)


@shared_task
def sweep() -> None:
    jobs.sweep()


@current_app.on_after_finalize.connect
def schedule(sender: Celery, **_kwargs: Any) -> None:
    sender.add_periodic_task(SWEEP_SECONDS, sweep.s(), name="uploads", expires=SWEEP_SECONDS)
