"""What the bidders were told, against the tables. Each check yields what it finds wrong."""

from collections import Counter
from collections.abc import Callable, Iterator

from django.db import connection, transaction
from django.db.models import Sum

from bench.faults.trial import Trial
from bidding.models import Bid, RankedBid, Round
from losses.models import Allocation, Line


def lost_or_doubled(trial: Trial) -> Iterator[str]:
    stored = Counter(Bid.objects.filter(lot__round=trial.round.id).values_list("digest", flat=True))
    told = Counter(each.receipt["digest"] for each in trial.sent if each.receipt)
    yield from (f"the acknowledged bid {digest} is lost" for digest in told - stored)
    yield from (f"the bid {digest} is stored beyond its receipts" for digest in stored - told)


def late(trial: Trial) -> Iterator[str]:
    closes_at = Round.objects.get(pk=trial.round.id).closes_at
    sent_late = {each.key for each in trial.sent if each.at >= closes_at}
    for bid in Bid.objects.filter(lot__round=trial.round.id):
        if bid.received_at >= closes_at or bid.idempotency_key in sent_late:
            yield f"the late bid {bid.digest} counts"


def misranked(trial: Trial) -> Iterator[str]:
    last = {each.member: each.price for each in trial.taken}
    ranking = RankedBid.objects.filter(lot__round=trial.round.id)
    if sorted(ranking.values_list("bid__member__code", "price")) != sorted(last.items()):
        yield "the ranking is not each member's last acknowledged bid"


def misallocated(trial: Trial) -> Iterator[str]:
    allocations = Allocation.objects.filter(case=trial.case_id)
    if len(allocations) != 1:
        yield f"there are {len(allocations)} allocations"
    for each in allocations:
        lines = Line.objects.filter(allocation=each).aggregate(sum=Sum("amount"))
        if (lines["sum"] or 0) + each.uncovered != trial.loss:
            yield "the allocation's lines do not add up to the loss"


Check = Callable[[Trial], Iterator[str]]


def _copy(table: str, where: str, changes: str) -> str:
    return (
        f"CREATE TEMP TABLE twin AS SELECT * FROM {table} WHERE {where}; "
        f"UPDATE twin SET id = -id, {changes}; INSERT INTO {table} SELECT * FROM twin"
    )


A_BID = "id = (SELECT min(id) FROM bidding_bid)"
# Each check, with the damage to the first trial that it has to notice.
CHECKS: dict[Check, list[str]] = {
    lost_or_doubled: [
        f"DELETE FROM bidding_bid WHERE {A_BID}",
        _copy("bidding_bid", A_BID, "reference = gen_random_uuid(), idempotency_key = 'twin'"),
    ],
    late: [f"UPDATE bidding_bid SET received_at = now() WHERE {A_BID}"],
    misranked: ["DELETE FROM bidding_rankedbid WHERE rank = 1"],
    misallocated: [
        "DELETE FROM losses_allocation",
        _copy("losses_allocation", "true", "job_id = -job_id, version = 2"),
        _copy("losses_line", "true", "amount = amount"),
    ],
}


def breaches(trial: Trial) -> list[str]:
    return [f"In case {trial.case_id}, {found}." for check in CHECKS for found in check(trial)]


def damage_noticed(first: Trial) -> Iterator[bool]:
    """Whether the checks can fail: each damage is done behind the triggers, and rolled back."""
    for check, damages in CHECKS.items():
        for damage in damages:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(f"SET LOCAL session_replication_role = replica; {damage}")
                noticed = any(check(first))
                transaction.set_rollback(True)
            yield noticed
