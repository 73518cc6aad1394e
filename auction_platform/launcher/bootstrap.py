"""Brings a checkout's `.venv` in line with the pins, and hands over to the launcher inside it."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from auction_platform.launcher.console import LaunchError, exit_status, say
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import ROOT, importable, module_command

VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
# Present during an install. One that is cut short can leave half a package, which pip trusts.
UNFINISHED = VENV / "unfinished"
# A virtual environment's scripts name it by its full path, so it cannot be moved.
LOCATION = VENV / "location"


def _stamp(pins: str) -> Path:
    return VENV / f"{pins}.sha256"


def _digest(pins: str) -> bytes:
    return hashlib.sha256((ROOT / pins).read_bytes()).hexdigest().encode()


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except FileNotFoundError:
        return False


def _usable() -> bool:
    moved = LOCATION.exists() and not _holds(LOCATION, bytes(VENV))
    return PYTHON.exists() and not UNFINISHED.exists() and not moved


def _outstanding(all_pins: list[str]) -> list[str]:
    if not _usable():
        return all_pins
    return [pins for pins in all_pins if not _holds(_stamp(pins), _digest(pins))]


def _call(name: str, *command: str | Path, lock: int) -> None:
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["PIP_DISABLE_PIP_VERSION_CHECK"] = "1"
    Process(name, command, environment, stdout=sys.stderr.fileno(), holds=[lock]).run(check=True)


def _installer(lock: int) -> list[str | Path]:
    """Debian packages ensurepip apart from Python, so use whichever installer there is."""
    if subprocess.run([PYTHON, "-I", "-c", "import pip"], capture_output=True).returncode == 0:
        return [PYTHON, "-I", "-m", "pip", "install"]
    if find_spec("ensurepip"):
        _call("ensurepip", PYTHON, "-I", "-m", "ensurepip", "--default-pip", lock=lock)
        return [PYTHON, "-I", "-m", "pip", "install"]
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "--python", PYTHON, "install"]
    if uv := shutil.which("uv"):
        return [uv, "pip", "install", "--python", PYTHON]
    raise LaunchError(
        f"{sys.executable} has neither ensurepip nor pip, so it cannot install packages.\n"
        "On Debian or Ubuntu: sudo apt-get install python3-venv"
    )


def _install(outstanding: list[str], lock: int) -> None:
    if not _usable():
        say(f"Making {VENV}")
        if VENV.exists():
            PYTHON.unlink(missing_ok=True)
            shutil.rmtree(VENV)
        _call("venv", sys.executable, "-m", "venv", "--without-pip", VENV, lock=lock)
    UNFINISHED.touch()
    say(f"Installing {' and '.join(outstanding)}. This is done once, and takes a minute or two.")
    files = [f"--requirement={ROOT / pins}" for pins in outstanding]
    _call("The installation", *_installer(lock), "--quiet", "--no-deps", *files, lock=lock)
    for pins in outstanding:
        _stamp(pins).write_bytes(_digest(pins))
    LOCATION.write_bytes(bytes(VENV))
    UNFINISHED.unlink()


def _prepare(all_pins: list[str]) -> None:
    if not _outstanding(all_pins):
        return
    # The lock is on the checkout itself, because `.venv` may be about to be removed.
    lock = os.open(ROOT, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say("Waiting for another ./run to finish installing")
            fcntl.flock(lock, fcntl.LOCK_EX)
        if outstanding := _outstanding(all_pins):
            _install(outstanding, lock)
    finally:
        os.close(lock)


def main(arguments: list[str]) -> int:
    def enter() -> int:
        testing = arguments[:1] == ["test"]
        _prepare(["requirements.txt", "requirements-dev.txt"] if testing else ["requirements.txt"])
        command = module_command("auction_platform.launcher", *arguments, python=str(PYTHON))
        os.execve(PYTHON, command, importable(os.environ))

    return exit_status(enter)
