"""Drives the launcher from outside, as a user does."""

import os
import re
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

from auction_platform.launcher.backing import isolated
from auction_platform.launcher.project import module_command


def _call(arguments, variables):
    return {
        "args": module_command("auction_platform.launcher", *map(str, arguments)),
        "env": isolated(os.environ) | variables,
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
        "text": True,
    }


def run(*arguments, cwd=None, **variables):
    return subprocess.run(**_call(arguments, variables), cwd=cwd, timeout=180)


@contextmanager
def serving(data, *, port=0, **variables):
    call = _call(["--port", port, "--data", data], {"DEMO_MODE": "0"} | variables)
    with subprocess.Popen(**call) as launcher:
        try:
            yield launcher
        finally:
            launcher.terminate()
            launcher.wait(60)


def address(launcher):
    for line in launcher.stdout:
        if match := re.search(r"http://127\.0\.0\.1:\d+", line):
            return match[0]
    raise AssertionError(launcher.stderr.read())


def descendants(launcher):
    return psutil.Process(launcher.pid).children(recursive=True)


def survivors(processes):
    """A zombie has ended: it only waits for init, which in a container may never collect it."""
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


def eventually_none(processes):
    deadline = time.monotonic() + 60
    while survivors(processes) and time.monotonic() < deadline:
        time.sleep(0.1)
    return survivors(processes) == []
