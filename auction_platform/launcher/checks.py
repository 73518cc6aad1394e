"""`./run test` and `./run bench`"""

import os
import signal
import sys
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

from auction_platform.launcher.backing import Backing, isolated
from auction_platform.launcher.console import say
from auction_platform.launcher.data_folder import throw_away_folder
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import ROOT, manage_command, module_command

CHECKS = {
    "ruff check": module_command("ruff", "check", ".", "run"),
    "ruff format": module_command("ruff", "format", "--check", ".", "run"),
    "mypy": module_command("mypy"),
    "import-linter": [str(Path(sys.executable).with_name("lint-imports")), "--no-logo"],
    "migrations": manage_command("makemigrations", "--check", "--dry-run"),
    "translations": manage_command("translations", "--check"),
}


def _run(name: str, command: list[str], environment: Mapping[str, str]) -> int:
    say(f"\n== {name}")
    # SIGINT, so that an interrupted pytest still tears down and reports.
    return Process(name, command, environment, folder=ROOT, stop_signal=signal.SIGINT).run()


def _anchored(arguments: list[str]) -> list[str]:
    """pytest runs in the checkout, so a path from the caller's folder must be made absolute."""
    if Path.cwd() == ROOT:
        return arguments
    return [
        os.path.join(Path.cwd(), argument)
        if previous not in ("-k", "-m") and os.path.exists(argument.partition("::")[0])
        else argument
        for previous, argument in pairwise(["", *arguments])
    ]


def test(pytest_arguments: list[str]) -> int:
    environment = isolated(os.environ)
    # The tests start hundreds of processes. Under this flag each would compile the project anew.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    thorough = pytest_arguments == ["--thorough"]
    if pytest_arguments and not thorough:
        return _run("pytest", module_command("pytest", *_anchored(pytest_arguments)), environment)

    with throw_away_folder() as folder, Backing(folder, environment) as backing:
        backing.start(say)
        failed = [name for name, call in CHECKS.items() if _run(name, call, backing.environment)]
    # Two at once, each with servers of its own. More would make the deadline tests wait for a core.
    shared = ["--numprocesses=2", "--dist=loadgroup", "--no-loadscope-reorder"]
    chosen = [] if thorough else ["-m", "not thorough"]
    if _run("pytest", module_command("pytest", *shared, *chosen), environment):
        failed.append("pytest")
    say(f"\nFailed: {', '.join(failed)}" if failed else "\nAll checks passed.")
    return 1 if failed else 0


def bench(arguments: list[str]) -> int:
    return _run("bench", module_command("bench", *arguments), isolated(os.environ))
