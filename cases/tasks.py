from typing import Any

from celery import current_app, shared_task

from cases import reminders

SWEEP_SECONDS = 15


@shared_task
def remind() -> None:
    reminders.sweep()


@current_app.on_after_finalize.connect
def schedule(sender: Any, **_: Any) -> None:
    sender.add_periodic_task(SWEEP_SECONDS, remind.s(), name="deadlines", expires=SWEEP_SECONDS)
