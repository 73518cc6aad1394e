"""The folder in which a site keeps its database, keys and logs."""

import fcntl
import json
import os
import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from auction_platform.launcher.console import LaunchError
from auction_platform.launcher.guard import GRACE_SECONDS
from auction_platform.launcher.keys import KEY_NAMES, new_keys
from auction_platform.launcher.scratch import scratch_folder

# Held by the launcher alone.
LAUNCHER_LOCK = "launcher.lock"
# Held by its processes too, which outlive a killed launcher for as long as they take to stop.
PROCESSES_LOCK = "processes.lock"
RUNNING = "running.json"


def _lock(file: IO[bytes], kind: int, seconds: float = 0) -> bool:
    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.05)
        else:
            return True


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        # Descriptors for every process that works in this folder to keep open.
        self.holds: list[int] = []

    def _is_locked(self, name: str, *, wait_seconds: float = 0) -> bool:
        try:
            with open(self.path / name, "rb") as file:
                return not _lock(file, fcntl.LOCK_SH, wait_seconds)
        except (FileNotFoundError, NotADirectoryError):
            return False

    def wait_for_last_run(self) -> None:
        """Give the processes of a launcher that was killed the time to stop."""
        if not self._is_locked(LAUNCHER_LOCK):
            self._is_locked(PROCESSES_LOCK, wait_seconds=GRACE_SECONDS + 5)

    @contextmanager
    def claimed(self) -> Iterator["DataFolder"]:
        self.wait_for_last_run()
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / "logs").mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise LaunchError(
                f"Cannot keep data in {self.path} ({error.strerror}). Choose a folder with --data."
            ) from None
        with (
            open(self.path / LAUNCHER_LOCK, "ab") as launcher,
            open(self.path / PROCESSES_LOCK, "ab") as processes,
        ):
            # The short wait lets past someone who is only looking at the lock.
            if not all(_lock(file, fcntl.LOCK_EX, 0.2) for file in (launcher, processes)):
                raise LaunchError(
                    f"The data folder {self.path} is in use by another run. "
                    "Stop that one, or choose another folder with --data."
                )
            (self.path / RUNNING).unlink(missing_ok=True)
            self.holds.append(processes.fileno())
            try:
                yield self
            finally:
                self.holds.remove(processes.fileno())
                (self.path / RUNNING).unlink(missing_ok=True)

    def log(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def write_secret(self, name: str, text: str) -> Path:
        """Write a file for its owner alone, whole or not at all."""
        draft = self.path / f"{name}.new"
        draft.unlink(missing_ok=True)
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        return draft.replace(self.path / name)

    def password(self, server: str) -> str:
        path = self.path / f"{server}.password"
        if not path.exists():
            self.write_secret(path.name, secrets.token_hex(24))
        return path.read_text().strip()

    def keys(self, environment: Mapping[str, str]) -> dict[str, str]:
        """The keys that the environment does not give, made the first time they are needed."""
        needed = [name for name in KEY_NAMES if not environment.get(name)]
        path = self.path / "keys.json"
        try:
            kept = dict(json.loads(path.read_text())) if path.exists() else {}
        except (ValueError, TypeError):
            raise LaunchError(f"{path} is damaged. Restore it from a backup.") from None
        if made := {name: key for name, key in new_keys().items() if name in needed - kept.keys()}:
            kept |= made
            self.write_secret(path.name, json.dumps(kept, indent=2) + "\n")
        return {name: kept[name] for name in needed}

    def publish(self, variables: Mapping[str, str | None]) -> None:
        """Tell `manage` how to reach the running site. None stands for a secret of the user's."""
        self.write_secret(RUNNING, json.dumps(variables))

    def published(self) -> dict[str, str | None] | None:
        if not self._is_locked(LAUNCHER_LOCK):
            return None
        try:
            return json.loads((self.path / RUNNING).read_text())
        except FileNotFoundError:
            return None


@contextmanager
def throw_away_folder() -> Iterator[DataFolder]:
    with scratch_folder() as scratch, DataFolder(scratch.path).claimed() as folder:
        folder.holds.append(scratch.hold)
        yield folder
