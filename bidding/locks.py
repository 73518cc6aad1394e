"""The locking protocol of a round (promise 1). No other code takes these locks.

A bid holds its round's lock shared and its bidder's lock in that round exclusively. Whatever
changes who may bid, or reads the bids as complete, holds the round's lock exclusively. Each then
reads the round and the clock in a new statement, which sees all that committed while it waited.

So a bid stamped in time has committed before an unsealing can read, and a bid that waited for an
unsealing reads a time past the close. Bids of different members never wait for each other. The
locks are advisory because a shared row lock would write to the round's row for every bid.
"""

from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.db.models import CharField, Func, QuerySet, Value

from bidding.models import Round
from groundwork.clock import ClockTimestamp

# The second half of a lock's key is a member's id. No member has this one.
WHOLE_ROUND = 0

ISOLATION = Func(
    Value("transaction_isolation"), function="current_setting", output_field=CharField()
)


def rounds_now() -> QuerySet[Round]:
    return Round.objects.annotate(now=ClockTimestamp())  # type: ignore[no-redef]


def lock_round(round_id: int, *, bidder_id: int | None = None) -> Round:
    """Hold the round until the transaction ends: for one bidder, or else against all of them."""
    assert connection.in_atomic_block
    _acquire(round_id, bidder_id)
    round = rounds_now().annotate(isolation=ISOLATION).get(pk=round_id)
    # At a stricter level the snapshot is older than the wait, and would miss a bid in flight.
    if round.isolation != "read committed":
        raise ImproperlyConfigured("Set default_transaction_isolation to 'read committed'.")
    return round


def _acquire(round_id: int, bidder_id: int | None) -> None:
    with connection.cursor() as cursor:
        if bidder_id is None:
            cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [round_id, WHOLE_ROUND])
        else:
            cursor.execute(
                "SELECT pg_advisory_xact_lock_shared(%s, %s), pg_advisory_xact_lock(%s, %s)",
                [round_id, WHOLE_ROUND, round_id, bidder_id],
            )
