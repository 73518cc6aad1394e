"""granian ends a thread that has been idle. Its connection must end with it.

Otherwise that waits for the garbage collector, and a quiet site uses up PostgreSQL's connections.
"""

import threading
from typing import Any

from django.db.backends.signals import connection_created

_thread = threading.local()


class _Closer:
    def __init__(self, connection: Any) -> None:
        self.connection = connection

    def __del__(self) -> None:
        self.connection.close()


def _keep(connection: Any, **_: Any) -> None:
    _thread.closer = _Closer(connection.connection)


def close_with_their_threads() -> None:
    connection_created.connect(_keep)
