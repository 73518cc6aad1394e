"""The locking protocol of a round (promise 1). No other code takes these locks.

A bid holds its round's lock shared and its bidder's lock in that round exclusively. Whatever
changes who may bid, or reads the bids as complete, holds the round's lock exclusively. Each then
reads the round and the clock in a new statement, which sees all that committed while it waited.

So a bid stamped in time has committed before an unsealing can read, and a bid that waited for an
unsealing reads a time past the close. Bids of different members never wait for each other. The
locks are advisory because a shared row lock would write to the round's row for every bid.
"""

from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.db.models import CharField, Exists, Func, OuterRef, QuerySet, Value

from bidding.models import Bid, Invitation, Round
from cases.models import Case, Undertaking
from groundwork.clock import ClockTimestamp
from groundwork.prepared import Argument, Call, Select, Statement

# The second half of a lock's key is a member's id. No member has the id 0.
WHOLE_ROUND = Statement("SELECT pg_advisory_xact_lock($1::int, 0)")
# A plan made while there were few bids would go on reading the whole table in the rush.
ONE_BIDDER = Statement(
    "SELECT pg_advisory_xact_lock_shared($1::int, 0), pg_advisory_xact_lock($1::int, $2::int), "
    "set_config('enable_seqscan', 'off', true)"
)

ISOLATION = Func(
    Value("transaction_isolation"), function="current_setting", output_field=CharField()
)


def rounds_now() -> QuerySet[Round]:
    return Round.objects.annotate(now=ClockTimestamp())  # type: ignore[no-redef]


def _the_round() -> QuerySet[Round]:
    return rounds_now().annotate(isolation=ISOLATION).filter(pk=Argument(1)).order_by()


def _with_bidder() -> QuerySet[Round]:
    member, key = Argument(2), Argument(3, text=True)
    defaults = Case.objects.permanent_defaults().filter(defaulter=member)
    sent = Bid.objects.filter(lot__round=OuterRef("pk"), member=member, idempotency_key=key)
    return _the_round().annotate(
        # An invitation does not outlast its member's own default.
        invited=Exists(Invitation.objects.filter(round=OuterRef("pk"), member=member))
        & ~Exists(defaults.filter(service__cases=OuterRef("case"))),
        undertaken=Exists(Undertaking.objects.filter(case=OuterRef("case"), member=member)),
        key_used=Exists(sent),
    )


ROUND, ROUND_WITH_BIDDER = Select(_the_round), Select(_with_bidder)


@dataclass(frozen=True)
class Turn:
    """A round, and where one bidder stands in it, as of one instant."""

    round: Round
    invited: bool
    undertaken: bool
    key_used: bool


def lock_round(round_id: int) -> Round:
    """Hold the round against all bidders, until the transaction ends."""
    return _read_locked((WHOLE_ROUND, [round_id]), ROUND, round_id)


def take_turn(round_id: int, member_id: int, key: str = "") -> Turn:
    """Hold the round for one bidder, until the transaction ends."""
    lock = (ONE_BIDDER, [round_id, member_id])
    return _turn(_read_locked(lock, ROUND_WITH_BIDDER, round_id, member_id, key))


def foresee_turn(round_id: int, member_id: int) -> Turn:
    """With no lock, for a preview."""
    return _turn(ROUND_WITH_BIDDER.all(round_id, member_id, "")[0])


def _turn(round: Any) -> Turn:
    return Turn(round, round.invited, round.undertaken, round.key_used)


def _read_locked(lock: Call, query: Select[Round], *values: Any) -> Round:
    assert connection.in_atomic_block
    round: Any = query.first(*values, after=lock)
    if round is None:
        raise Round.DoesNotExist
    # At a stricter level the snapshot is older than the wait, and would miss a bid in flight.
    if round.isolation != "read committed":
        raise ImproperlyConfigured("Set default_transaction_isolation to 'read committed'.")
    return round
