"""The application's processes. The launcher and the units in deploy/ start these same commands."""

import os
from pathlib import Path
from typing import NoReturn

from auction_platform.launcher.ports import LOOPBACK
from auction_platform.launcher.project import importable, module_command

SERVICES = ("web", "sockets", "worker", "beat")


def _granian(interface: str, application: str, port: int, *options: str) -> list[str]:
    return module_command(
        "granian",
        f"--interface={interface}",
        f"--host={LOOPBACK}",
        f"--port={port}",
        # An open socket or an idle browser would otherwise hold up the shutdown.
        "--workers-kill-timeout=3",
        f"--log-config={Path(__file__).with_name('granian-logs.json')}",
        "--log-level=warning",
        *options,
        f"auction_platform.{application}:application",
    )


def _celery(*arguments: str) -> list[str]:
    return module_command("celery", "--app=auction_platform.celery", "--quiet", *arguments)


def service_command(name: str, *, port: int, folder: Path) -> list[str]:
    workers = os.environ.get("WEB_WORKERS") or "2"
    return {
        "web": _granian("wsgi", "wsgi", port, f"--workers={workers}", "--blocking-threads=4"),
        "sockets": _granian("asginl", "asgi", port),
        "worker": _celery("worker", "--concurrency=2", "--without-mingle", "--without-gossip"),
        "beat": _celery("beat", f"--schedule={folder / 'beat-schedule'}"),
    }[name]


def service_variables(name: str, *, folder: Path) -> dict[str, str]:
    """The web's workers add up their metrics through files, which a new start must not count."""
    variables = {"PYTHONUNBUFFERED": "1"}
    if name == "web":
        (metrics := folder / "metrics").mkdir(mode=0o700, parents=True, exist_ok=True)
        for file in metrics.glob("*.db"):
            file.unlink()
        variables["PROMETHEUS_MULTIPROC_DIR"] = str(metrics)
    return variables


def become_service(name: str, *, port: int, data: Path) -> NoReturn:
    """For a supervisor such as systemd. No embedded server is started, and no key is made."""
    command = service_command(name, port=port, folder=data)
    variables = service_variables(name, folder=data) | {"PRODUCTION": "1"}
    os.execve(command[0], command, importable(os.environ) | variables)
