"""The one clock that counts is the database's: web servers may disagree with each other."""

from datetime import datetime

from django.db import connection, models


class ClockTimestamp(models.Func):
    """The time now. PostgreSQL's now() is the time at which the transaction began."""

    template = "clock_timestamp()"
    output_field = models.DateTimeField()


def now() -> datetime:
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        return cursor.fetchone()[0]
