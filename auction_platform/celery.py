import logging
import os
from typing import Any

import django
from celery import Celery, signals
from kombu.transport.redis import QoS

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")

app = Celery("auction_platform")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Handing messages back to a Redis that has just gone can kill the worker. The sweep finds them.
QoS.restore_at_shutdown = False


@signals.setup_logging.connect
def log_as_django_does(**_: Any) -> None:
    """With a receiver here, Celery leaves logging alone."""


@signals.celeryd_init.connect
def refuse_unless_ready(**_: Any) -> None:
    django.setup()
    from auction_platform.readiness import require_ready

    logging.captureWarnings(True)
    require_ready()


@signals.heartbeat_sent.connect
def report_alive(**_: Any) -> None:
    from auction_platform.health import mark_worker_alive

    mark_worker_alive()
