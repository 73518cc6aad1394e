"""Replaying an export. It reads no database and needs no secret."""

from dataclasses import dataclass, field
from typing import Any

from bidding import proofs
from bidding.models import Round
from bidding.verifying import Keys, Unproven, signed_content
from losses.replay import allocations
from losses.replay.exporting import Json
from losses.replay.lots import Rounds

UNSEALED = (Round.State.UNSEALED, Round.State.DECIDED)


@dataclass
class Replay:
    # What was checked, each with what does not hold in it.
    checked: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def faults(self) -> list[str]:
        return [f"{what}: {fault}" for what, faults in self.checked.items() for fault in faults]


def replay(document: Any, keys: Keys) -> Replay:
    case = signed_content(document, proofs.CASE, keys)
    try:
        return _replay(case, keys)
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
        raise Unproven(f"it is signed, but is not laid out as {proofs.CASE}: {error!r}") from error


def _replay(case: Json, keys: Keys) -> Replay:
    rounds = Rounds(case, keys)
    found = Replay(notes=rounds.notes)
    for round in case["rounds"]:
        if round["state"] in UNSEALED or any(lot["outcome"] for lot in round["lots"]):
            found.checked[f"Round {round['reference']}"] = list(rounds.check(round))
        else:
            found.notes.append(f"{round['reference']} has not been unsealed ({round['state']}).")
    for allocation in case["allocations"]:
        latest = allocation is case["allocations"][-1]
        check = allocations.check_latest_input if latest else allocations.check_earlier_input
        faults = list(check(allocation["input"], case, rounds.sales))
        name = f"Allocation {case['case']} v{allocation['version']}"
        if allocation["result"]:
            faults += allocations.check_lines(allocation)
        else:
            found.notes.append(f"{name} has no lines yet.")
        found.checked[name] = faults
    return found
