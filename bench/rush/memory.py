import os
import re
from contextlib import suppress
from pathlib import Path

from auction_platform.launcher.stack import Stack


def megabytes(stack: Stack) -> dict[str, int]:
    """Each server's proportional set size, with its children's. Empty without /proc."""
    names = {process.pid: name for name, process in stack.processes.items()}
    sizes: dict[str, int] = {}
    for report in Path("/proc").glob("[0-9]*/smaps_rollup"):
        with suppress(OSError, IndexError):
            pid = int(report.parent.name)
            # PostgreSQL's children each lead a process group of their own.
            parent = int(re.findall(r"PPid:\s*(\d+)", report.with_name("status").read_text())[0])
            if name := names.get(os.getpgid(pid)) or names.get(parent):
                kilobytes = int(re.findall(r"Pss:\s*(\d+)", report.read_text())[0])
                sizes[name] = sizes.get(name, 0) + kilobytes
    return {name: size // 1024 for name, size in sorted(sizes.items())}
