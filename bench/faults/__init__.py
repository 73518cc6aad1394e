"""Crashes of the real processes during bidding, unsealing and allocation: see docs/runbook.md.

The seed fixes which process is killed, and when. What the others are doing just then is chance.
"""

import os
import time
from typing import Any

import django

from auction_platform.launcher.console import say
from auction_platform.launcher.stack import throw_away_stack


def run(faults: int = 200, seed: int | None = None) -> dict[str, Any]:
    seed = int(os.environ.get("FAULT_SEED", "1")) if seed is None else seed
    began = time.monotonic()
    settings = {"DEMO_MODE": "0", "MEMBER_REQUESTS_PER_SECOND": "1000"}
    with throw_away_stack(os.environ, settings, say) as stack:
        os.environ.update(stack.environment)
        django.setup()
        from bench.faults.suite import play

        try:
            figures = play(stack, faults, seed)
        finally:
            # The logs are about to go with the folder, so name now a process that has died.
            stack.require_alive()
    return {"seed": seed, **figures, "seconds": round(time.monotonic() - began)}
