from datetime import timedelta
from typing import Any

from celery import current_app, shared_task
from django.contrib.sessions.models import Session

from groundwork import clock
from members.signin.models import Tally

HOUR = 60 * 60


@shared_task
def tidy() -> None:
    """An expired session stays for a day, to tell whose form it is that arrives late."""
    now = clock.now()
    Tally.objects.filter(ends_at__lt=now).delete()
    Session.objects.filter(expire_date__lt=now - timedelta(days=1)).delete()


@current_app.on_after_finalize.connect
def schedule(sender: Any, **_: Any) -> None:
    sender.add_periodic_task(HOUR, tidy.s(), name="tidy sessions", expires=HOUR)
