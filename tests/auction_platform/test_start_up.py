"""A row may hold any phrase or step, so every process has to know them all from its start."""

import subprocess
import sys

import pytest
from django.conf import settings

LATECOMERS = """
import importlib, pkgutil, django
django.setup()
{start}
from groundwork.phrases import _PHRASES
from oversight.approvals import _STEPS
known = lambda: {{*_PHRASES, *(f"step {{code}}" for code in _STEPS)}}
at_start = known()
for package in {packages}:
    for module in pkgutil.walk_packages([package.replace(".", "/")], f"{{package}}."):
        importlib.import_module(module.name)
print(len(at_start), *sorted(known() - at_start))
"""
STARTS = {
    "web": "django.urls.get_resolver().url_patterns",
    "worker": "importlib.import_module('auction_platform.celery').app.loader.init_worker()",
}


@pytest.mark.parametrize("process", STARTS)
def test_every_phrase_and_step_is_registered_at_start_up(process):
    packages = ["oversight", "members", "cases", "portfolios", "bidding", "losses", "proceedings"]
    packages.append("auction_platform.demo")
    script = LATECOMERS.format(start=STARTS[process], packages=packages)
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=settings.BASE_DIR, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    count, *late = done.stdout.split()
    assert (int(count) > 100, late) == (True, [])
