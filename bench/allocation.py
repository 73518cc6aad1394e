"""Time and peak memory of one loss calculation that reaches into the contributions to be called.

Each size runs in a new process. The peak is that process's, with the interpreter and the input.
"""

import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from rulebooks.losses import RULEBOOKS, allocate_document

MEMBERS = 1_000
PORTFOLIOS = 100
MAX_SECONDS = 5
MAX_MEGABYTES = 500
MAX_GROWTH = 15


def case(members: int, portfolios: int) -> dict[str, Any]:
    """Two members in three bid for each portfolio, and the losses are 1.5 times the funds."""
    draw = random.Random(1)
    funds = {f"M{number}": draw.randrange(10**6, 10**8) for number in range(members)}
    typical_loss = sum(funds.values()) * 3 // (2 * portfolios)
    return {
        "defaulter": {"house_margin": "1000000", "default_fund": "1000000"},
        "ccp": {"first_tranche": "1000000"},
        "members": [
            {"id": member, "fund": str(fund), "supplementary": str(fund)}
            for member, fund in funds.items()
        ],
        "portfolios": [
            {
                "id": f"P{number}",
                "account": "house",
                "risk": str(draw.randrange(1, 1_000)),
                "loss": str(draw.randrange(2 * typical_loss)),
                "winning_price": "0",
                "bids": {
                    member: str(-draw.randrange(10**7)) if draw.randrange(20) else "0"
                    for member in funds
                    if draw.randrange(3)
                },
            }
            for number in range(portfolios)
        ],
    }


def measure(name: str, members: int) -> dict[str, Any]:
    rulebook, base = RULEBOOKS[name], case(members, PORTFOLIOS)
    risks = {member["id"]: {"risks": "CNY:irs=1; USD:irs=2"} for member in base["members"]}
    document = rulebook.document(base, {}, risks, {})
    started, used = time.perf_counter(), time.process_time()
    allocation = allocate_document(document)
    seconds, processor = time.perf_counter() - started, time.process_time() - used
    if not any(line.tier in rulebook.callable_tiers for line in allocation.lines):
        raise RuntimeError(f"{name}: the losses did not reach the contributions to be called")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": round(seconds, 2),
        "processor_seconds": round(processor, 2),
        "peak_megabytes": peak // (2**20 if sys.platform == "darwin" else 2**10),
        "lines": len(allocation.lines),
    }


def run() -> dict[str, Any]:
    figures: dict[str, Any] = {"members": MEMBERS, "portfolios": PORTFOLIOS}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as processes:
        for name in ("shch-auction", "lch-rates"):
            usual, tenfold = processes.map(measure, [name] * 2, [MEMBERS, 10 * MEMBERS])
            # Processor time, since other work on the machine would not slow both runs alike.
            growth = round(tenfold["processor_seconds"] / usual["processor_seconds"], 1)
            figures[name] = usual | {
                "tenfold_members": tenfold,
                "growth": growth,
                "within_targets": usual["seconds"] <= MAX_SECONDS
                and usual["peak_megabytes"] <= MAX_MEGABYTES
                and growth <= MAX_GROWTH,
            }
    return figures
