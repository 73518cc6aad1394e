"""One named child process, which can be stopped, killed and started again."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from auction_platform.launcher import guard
from auction_platform.launcher.console import LaunchError

TAIL_LINES = 25
PATIENCE_SECONDS = 120


@dataclass(eq=False)
class Process:
    name: str
    command: Sequence[str | Path]
    environment: Mapping[str, str]
    # Without a log, the process shares our standard input, output and error.
    log: Path | None = None
    folder: Path | None = None
    stdin: Path | None = None
    stdout: IO[bytes] | int | None = None
    stop_signal: signal.Signals = signal.SIGTERM
    # The user and group ids to run as.
    account: tuple[int, int] | None = None
    # Descriptors, such as locks, to keep open until the process has ended.
    holds: Sequence[int] = ()
    # Descriptors that the command itself gets, under the same numbers.
    inherits: Sequence[int] = ()

    pid: int | None = field(default=None, init=False)
    _guard: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _lifeline: socket.socket | None = field(default=None, init=False)
    _log_start: int = field(default=0, init=False)

    @property
    def running(self) -> bool:
        return self._guard is not None and self._guard.poll() is None

    @property
    def died(self) -> bool:
        """Whether it has ended without being told to."""
        return self._guard is not None and not self.running

    def start(self) -> None:
        if self.running:
            raise LaunchError(f"{self.name} is running already.")
        self.stop()
        self._lifeline, theirs = socket.socketpair()
        orders = {
            "lifeline": theirs.fileno(),
            "stop_signal": self.stop_signal,
            "account": self.account,
            "inherits": self.inherits,
        }
        with theirs, ExitStack() as files:
            stdin = log = None
            if self.log:
                log = files.enter_context(open(self.log, "ab"))
                self._log_start = log.tell()
                stdin = files.enter_context(open(self.stdin or os.devnull, "rb"))
            self._guard = subprocess.Popen(
                [sys.executable, "-I", "-S", guard.__file__, json.dumps(orders), *self.command],
                cwd=self.folder,
                env=self.environment,
                stdin=stdin,
                stdout=log if self.stdout is None else self.stdout,
                stderr=log,
                pass_fds=[theirs.fileno(), *self.holds, *self.inherits],
                start_new_session=True,
            )
        self.pid = int(self._lifeline.recv(32) or 0) or None

    def ask_to_stop(self) -> None:
        if self._lifeline:
            with suppress(OSError):
                self._lifeline.shutdown(socket.SHUT_WR)

    def stop(self) -> None:
        self.ask_to_stop()
        if self._guard:
            guard_was_killed = self._guard.wait() < 0
            if guard_was_killed and self.pid:
                guard.kill_group(self.pid)
        if self._lifeline:
            self._lifeline.close()
        self._guard = self._lifeline = self.pid = None

    def kill(self) -> None:
        """End it as a crash would, with its workers."""
        if self.running and self.pid:
            guard.kill_group(self.pid)
        self.stop()

    def run(self, *, check: bool = False) -> int:
        """Run it to its end, and return its exit status."""
        try:
            self.start()
            assert self._guard
            status = self._guard.wait()
            if check and status:
                raise self.failure(f"failed with status {status}")
            return status
        finally:
            self.stop()

    def wait_until(self, ready: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not ready():
            self.require_alive()
            if time.monotonic() > deadline:
                raise self.failure(f"was not ready after {PATIENCE_SECONDS} s")
            time.sleep(0.05)

    def require_alive(self) -> None:
        if self._guard and self.died:
            raise self.failure(f"stopped unexpectedly with status {self._guard.returncode}")

    def failure(self, what: str) -> LaunchError:
        if not self.log:
            return LaunchError(f"{self.name} {what}.")
        with open(self.log, "rb") as log:
            log.seek(max(self._log_start, self.log.stat().st_size - 16_000))
            lines = log.read().decode(errors="replace").splitlines()[-TAIL_LINES:]
        tail = "\n".join(f"    {line}" for line in lines or ["(nothing)"])
        return LaunchError(f"{self.name} {what}. The end of {self.log}:\n{tail}")
