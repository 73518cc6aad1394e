"""Rate limits on public forms. They are counted in PostgreSQL, so they hold without Redis."""

from ipaddress import IPv6Network
from math import ceil

from django.db import connection
from django.http import HttpRequest
from django.utils.translation import gettext as _

from groundwork.refusals import Refusal
from members.signin.proxy import client_address

COUNT = """
    INSERT INTO signin_tally AS tally (key, count, ends_at)
    VALUES (%s, 1, statement_timestamp() + make_interval(secs => %s))
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN tally.ends_at > statement_timestamp() THEN tally.count + 1 ELSE 1 END,
        ends_at = CASE WHEN tally.ends_at > statement_timestamp()
            THEN tally.ends_at ELSE excluded.ends_at END
    RETURNING count, extract(epoch FROM ends_at - statement_timestamp())
"""


class TooOften(Refusal):
    status = 429


def throttle(request: HttpRequest, name: str, *, limit: int, seconds: int) -> None:
    """Count this request. Call it outside the transaction that a refusal would roll back."""
    address = client_address(request)
    # One IPv6 subscriber has a whole /64.
    source = IPv6Network((int(address), 64), False) if address and address.version == 6 else address
    with connection.cursor() as cursor:
        cursor.execute(COUNT, [f"{name} {source}", seconds])
        count, left = cursor.fetchone()
    if count > limit:
        message = _("Too many tries have come from your address. Try again in %(seconds)s seconds.")
        raise TooOften("too_often", message % {"seconds": ceil(left)})
