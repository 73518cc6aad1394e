"""Temporary folders that go away even if we are killed."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from auction_platform.launcher.console import LaunchError

SWEEPER = Path(__file__).with_name("sweeper.py")


@dataclass(frozen=True)
class Scratch:
    path: Path
    # If we are killed, the folder stays for as long as any process holds this descriptor.
    hold: int


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Scratch]:
    parent = parent or Path(tempfile.gettempdir())
    with subprocess.Popen(
        [sys.executable, "-I", "-S", SWEEPER, parent],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
    ) as sweeper:
        assert sweeper.stdin
        assert sweeper.stdout
        path = os.fsdecode(sweeper.stdout.readline().removesuffix(b"\n"))
        if not path:
            raise LaunchError(f"Cannot make a temporary folder in {parent}.")
        try:
            yield Scratch(Path(path), sweeper.stdin.fileno())
        finally:
            with suppress(BrokenPipeError):
                sweeper.stdin.write(b".")
