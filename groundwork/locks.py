"""Changes to one case take turns. Bids never take this lock: theirs is in `bidding/locks.py`."""

from django.db import connection


def lock_case(case_id: int) -> None:
    """Hold the case until the transaction ends. Take it before any other lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s::bigint)", [case_id])
