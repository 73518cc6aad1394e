"""The books at the end of a drill: what the platform says, beside what the drill knows."""

from dataclasses import dataclass
from decimal import Decimal

from auction_platform.drills.client import Caller, DrillError, Json, wait_for
from auction_platform.drills.figures import loss_of, margin_of
from auction_platform.drills.steps import Drill


@dataclass
class Proofs:
    public_keys: dict[str, str]
    # Both by round.
    receipts: dict[int, list[Json]]
    closing_records: dict[int, Json]
    export: Json


@dataclass
class Books(Proofs):
    own_loss: Decimal
    own_margin: Decimal
    allocation: Json
    lines: list[Json]
    stored_input: Json
    # By member's code, as each member reads its own.
    statements: dict[str, Json]


def read_proofs(drill: Drill, bidder: Caller) -> Proofs:
    # A bare list, and not a page of one.
    keys: list[Json] = bidder.get("keys/")  # type: ignore[assignment]
    return Proofs(
        public_keys={key["key_id"]: key["public_key"] for key in keys},
        receipts=drill.receipts,
        closing_records={
            round: bidder.get(f"rounds/{round}/closing-record/") for round in drill.receipts
        },
        export=drill.auditor.get(f"{drill.case_path}export/"),
    )


def read_books(drill: Drill) -> Books:
    auditor = drill.auditor
    allocation_id = _await_allocation(drill)
    path = f"allocations/{allocation_id}/"
    return Books(
        own_loss=loss_of(drill.resources, drill.proceeds) + drill.hedging_costs,
        own_margin=margin_of(drill.resources, drill.proceeds),
        allocation=auditor.get(path),
        lines=auditor.rows(f"{path}lines/"),
        stored_input=auditor.get(f"{path}input/"),
        statements={
            member.code: _statement(trader, allocation_id)
            for member, trader in drill.traders.items()
        },
        **vars(read_proofs(drill, next(iter(drill.traders.values())))),
    )


def _await_allocation(drill: Drill) -> int:
    def latest() -> Json:
        if not (jobs := drill.auditor.rows(f"{drill.case_path}allocation-jobs/")):
            raise DrillError("No loss allocation was queued.")
        return jobs[0]

    wait_for("the worker's allocation", lambda: latest()["state"] in ("done", "failed"))
    if (job := latest())["state"] == "failed":
        raise DrillError(f"The loss allocation failed: {job['error']}")
    return job["allocation"]


def _statement(trader: Caller, allocation_id: int) -> Json:
    if len(found := trader.rows(f"statements/?allocation={allocation_id}")) != 1:
        raise DrillError(f"A member has {len(found)} statements of one allocation.")
    return trader.get(f"statements/{found[0]['id']}/")
