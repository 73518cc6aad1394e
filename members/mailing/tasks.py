from typing import Any

from celery import current_app, shared_task

from members.mailing import delivery

SWEEP_SECONDS = 3


@shared_task
def sweep() -> None:
    delivery.sweep()


@current_app.on_after_finalize.connect
def schedule(sender: Any, **_: Any) -> None:
    sender.add_periodic_task(SWEEP_SECONDS, sweep.s(), name="send mail", expires=SWEEP_SECONDS)
