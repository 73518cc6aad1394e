"""The allocation job for 1,000 members and 100 portfolios, with its lines and statements stored."""

import os
import random
import resource
import sys
import time
from decimal import Decimal
from typing import Any

import django

from auction_platform.launcher.backing import Backing, isolated
from auction_platform.launcher.data_folder import throw_away_folder

MEMBERS, PORTFOLIOS, TARGET_SECONDS = 1000, 100, 15


def run() -> dict[str, Any]:
    with throw_away_folder() as folder, Backing(folder, isolated(os.environ)) as backing:
        backing.start(lambda _step: None)
        os.environ.update(backing.environment, DJANGO_SETTINGS_MODULE="auction_platform.settings")
        django.setup()
        from django.core.management import call_command
        from django.db import connection

        call_command("migrate", verbosity=0)
        try:
            return _measure()
        finally:
            connection.close()


def _measure() -> dict[str, Any]:
    from losses import jobs
    from losses.models import Allocation

    job_id = _queue_job()
    began, cpu_began = time.perf_counter(), time.process_time()
    jobs.run(job_id)
    seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    allocation = Allocation.objects.defer("input").get(job=job_id)
    return {
        "members": MEMBERS,
        "portfolios": PORTFOLIOS,
        "lines": allocation.lines.count(),
        "statements": allocation.statements.count(),
        "deepest_tier": [row["tier"] for row in allocation.tiers if Decimal(row["used"])][-1],
        "seconds": round(seconds, 2),
        "worker_cpu_seconds": round(cpu_seconds, 2),
        "target_seconds": TARGET_SECONDS,
        "within_target": seconds <= TARGET_SECONDS,
        "peak_megabytes": peak // (2**20 if sys.platform == "darwin" else 2**10),
    }


def _queue_job() -> int:
    """Seven in ten members bid on each portfolio, and the loss is one and a half times the fund."""
    from django.utils import timezone

    from bidding.results import Part, Result
    from cases.models import Case, Survivor
    from losses.inputs import loss_input
    from members.models import ClearingService, Member

    draw = random.Random(1)
    defaulter, *members = Member.objects.bulk_create(
        Member(code=f"M{n:04d}", name=f"Member {n}") for n in range(MEMBERS + 1)
    )
    service = ClearingService.objects.create(code="IRS", name="Swaps")
    case = Case.objects.create(
        service=service, defaulter=defaulter, default_date=timezone.localdate()
    )
    funds = {member: Decimal(draw.randint(10**8, 10**10)) / 100 for member in members}
    Survivor.objects.bulk_create(
        Survivor(case=case, member=member, fund=fund, supplementary=fund)
        for member, fund in funds.items()
    )
    mean_loss = int(sum(funds.values())) * 3 // 2 // PORTFOLIOS
    parts = []
    for number in range(PORTFOLIOS):
        bids = {m.code: Decimal(-draw.randint(1, 10**8)) for m in members if draw.random() < 0.7}
        risk, loss = Decimal(draw.randint(1, 1000)), Decimal(draw.randint(0, 2 * mean_loss))
        best = max(bids.values())
        parts.append(
            Part(f"P{number}", None, "house", risk, loss=loss, winning_price=best, bids=bids)
        )
    figures = loss_input(case, Result(parts, {}))
    return case.allocation_jobs.create(version=1, input=figures.document, notes=figures.notes).pk
