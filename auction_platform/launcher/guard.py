"""A script that runs one command, and never lets it outlive the launcher.

A launcher that is killed with SIGKILL cannot clean up. But the kernel closes its end of the
lifeline, a socket, and the guard takes that for an order to stop. The guard reports the command's
process id on the same socket, and exits with the command's status.
"""

import ctypes
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

GRACE_SECONDS = 10
PR_SET_PDEATHSIG = 1


def die_with_guard() -> None:
    """For when the guard is killed along with the launcher. Only Linux offers it."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def kill_group(leader: int) -> None:
    # macOS answers PermissionError for a group of zombies.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def stop_when_told(lifeline: socket.socket, pid: int, stop_signal: int) -> None:
    with suppress(OSError):
        lifeline.sendall(f"{pid}\n".encode())
        lifeline.recv(1)
    with suppress(ProcessLookupError):
        os.kill(pid, stop_signal)
    time.sleep(GRACE_SECONDS)
    kill_group(pid)


def main() -> int:
    orders, command = json.loads(sys.argv[1]), sys.argv[2:]
    lifeline = socket.socket(fileno=orders["lifeline"])
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: lifeline.shutdown(socket.SHUT_RD))
    user, group = orders["account"] or (None, None)
    try:
        child = subprocess.Popen(
            command,
            start_new_session=True,
            pass_fds=orders["inherits"],
            user=user,
            group=group,
            extra_groups=None if user is None else [],
            preexec_fn=die_with_guard,
        )
    except OSError as error:
        print(f"Cannot run {command[0]}: {error.strerror}", file=sys.stderr)
        return 127
    threading.Thread(
        target=stop_when_told, args=(lifeline, child.pid, orders["stop_signal"]), daemon=True
    ).start()
    status = child.wait()
    kill_group(child.pid)
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(main())
