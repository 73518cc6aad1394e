import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")

app = Celery("auction_platform")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.heartbeat_sent.connect
def report_alive(**_: Any) -> None:
    from auction_platform.health import mark_worker_alive

    mark_worker_alive()
