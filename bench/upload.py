"""Loading a large swap portfolio through the API of a real site, from sending it to its storing.

Memory is the highest peak of any one process of the web server or the worker.
"""

import os
import re
import time
from pathlib import Path
from typing import Any

import httpx

from auction_platform.launcher.stack import Stack, throw_away_stack

SMALL, LARGE = 10_000, 100_000
MOST_SECONDS, MOST_MEGABYTES, MOST_RATIO = 30, 500, 12
PATIENCE_SECONDS = 300

# Run in the site's own environment, where Django has its database and keys.
PREPARE = """
from decimal import Decimal
from pathlib import Path
from auction_platform.demo.books import swap_file
from cases.models import Case
from members.models import User
from members.tokens import issue_token

for swaps in {sizes}:
    content = swap_file(seed=swaps, swaps=swaps, value=Decimal(-9_000_000), risk=Decimal(500_000))
    Path({folder!r}, f"{{swaps}}.csv").write_bytes(content)
case = Case.objects.filter(service__product="irs", discarded_at=None).first()
print(case.pk, issue_token(actor=User.objects.get(username="staff1"), label="bench")[1])
"""


def run() -> dict[str, Any]:
    with throw_away_stack(os.environ, {"DEMO_MODE": "1"}, lambda step: None) as stack:
        folder = stack.folder.path
        script = PREPARE.format(sizes=(SMALL, LARGE), folder=str(folder))
        case, token = stack.manage("shell", "-v", "0", "-c", script).stdout.split()
        with httpx.Client(
            base_url=f"{stack.url}/api/v1/",
            headers={"Authorization": f"Bearer {token}"},
            timeout=PATIENCE_SECONDS,
            trust_env=False,
        ) as api:
            small, large = (
                _load(api, case, folder / f"{size}.csv", size) for size in (SMALL, LARGE)
            )
        peak = _peak_megabytes(stack)
    seconds, ratio = sum(large), sum(large) / sum(small)
    return {
        "seconds_10000": round(sum(small), 2),
        "seconds_100000": round(seconds, 2),
        "of_which_storing": round(large[1], 2),
        "ratio": round(ratio, 1),
        "peak_megabytes": peak,
        "within_30_seconds": seconds < MOST_SECONDS,
        "within_12_times": ratio <= MOST_RATIO,
        "within_500_megabytes": None if peak is None else peak < MOST_MEGABYTES,
    }


def _load(api: httpx.Client, case: str, path: Path, size: int) -> tuple[float, float]:
    """The seconds until the preview is ready, and those that confirming it takes."""
    files = {"file": path.read_bytes()}
    started = time.monotonic()
    upload = api.post(f"cases/{case}/uploads/", files=files).raise_for_status().json()
    while upload["state"] != "checked":
        if upload["state"] == "failed" or time.monotonic() > started + PATIENCE_SECONDS:
            raise RuntimeError(f"The upload is {upload['state']}: {upload['problems']}")
        time.sleep(0.1)
        upload = api.get(f"uploads/{upload['id']}/").raise_for_status().json()
    checked = time.monotonic()
    details = {"name": f"Bench-{size}", "account": "house"}
    answer = api.post(f"uploads/{upload['id']}/confirmation/", json=details).raise_for_status()
    finished = time.monotonic()
    stored = api.get(f"portfolios/{answer.json()['portfolio']['id']}/positions/").json()["count"]
    if stored != size:
        raise RuntimeError(f"{stored} positions were stored, not {size}.")
    return checked - started, finished - checked


def _peak_megabytes(stack: Stack) -> int | None:
    """None where there is no /proc, as on macOS."""
    groups = {stack.processes[name].pid for name in ("web", "worker")}
    peaks = []
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if os.getpgid(int(status.parent.name)) in groups:
                peaks += re.findall(r"VmHWM:\s*(\d+) kB", status.read_text())
        except OSError:
            continue
    return max(map(int, peaks)) // 1024 if peaks else None
