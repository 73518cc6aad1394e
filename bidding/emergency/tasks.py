from typing import Any

from celery import current_app, shared_task
from django.conf import settings

from bidding.emergency import mailbox

EVERY_SECONDS = 5


@shared_task
def read_mailbox() -> None:
    mailbox.read()


@current_app.on_after_finalize.connect
def schedule(sender: Any, **_kwargs: Any) -> None:
    if settings.EMERGENCY_IMAP_HOST:
        task = read_mailbox.s()
        sender.add_periodic_task(EVERY_SECONDS, task, name="mailbox", expires=EVERY_SECONDS)
