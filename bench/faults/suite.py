"""Trial after trial on one site, and the verdict on all of them after the last crash."""

import random
from collections import Counter
from itertools import islice
from typing import Any

from auction_platform.drills.client import DrillError, connect
from auction_platform.drills.scripts import irs
from auction_platform.drills.steps import Drill
from auction_platform.launcher.console import say
from auction_platform.launcher.stack import Stack
from bench.faults import verdict
from bench.faults.crashes import PHASES, plan, wait_for
from bench.faults.trial import Trial
from losses.models import AllocationJob


def play(stack: Stack, count: int, seed: int) -> dict[str, Any]:
    faults, draw = list(islice(plan(random.Random(seed)), count)), random.Random(seed)
    trials: list[Trial] = []
    with connect(stack.url) as http:
        drill = Drill("faults", http, lambda line: None, 0)
        drill.add_service("IRS", "Interest rate swaps", product="irs")
        drill.admit(irs.ACORN, irs.PEBBLE, irs.THIMBLE, irs.PUDDLE)
        for start in range(0, count, len(PHASES)):
            batch = faults[start : start + len(PHASES)]
            say(f"{start + 1:>4}  " + ", ".join(f"{each.phase}: {each.victim}" for each in batch))
            trials.append(Trial(stack, drill, len(trials)))
            trials[-1].play({each.phase: each for each in batch}, draw)
            stack.require_alive()
    # Only now, so that a job that waits for the sweep meets the later crashes too.
    owed = AllocationJob.objects.filter(state__in=AllocationJob.OWED)
    wait_for("the allocations", lambda: not owed.exists())
    if breaches := [each for trial in trials for each in verdict.breaches(trial)]:
        raise DrillError("\n".join(breaches))
    if not all(noticed := list(verdict.damage_noticed(trials[0]))):
        raise DrillError("A check missed the damage that was planted for it.")
    sent = [each for trial in trials for each in trial.sent]
    return {
        "faults": len(faults),
        "by victim": dict(Counter(each.victim for each in faults)),
        "auctions, each with one allocation": len(trials),
        "bids acknowledged, each stored once": sum(bool(each.receipt) for each in sent),
        "of those, sent more than once": sum(each.tries > 1 for each in sent if each.receipt),
        "bids refused as late, none stored": sum(not each.receipt for each in sent),
        "planted breaches noticed": len(noticed),
    }
