"""A script that makes a temporary folder, and removes it when its standard input closes.

That happens when every process that uses the folder has gone, however it ended.
"""

import os
import shutil
import signal
import sys
import tempfile


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    path = tempfile.mkdtemp(prefix="auction-platform-", dir=sys.argv[1])
    try:
        os.write(sys.stdout.fileno(), os.fsencode(path) + b"\n")
        sys.stdin.buffer.read(1)
    finally:
        shutil.rmtree(path, ignore_errors=True)


if __name__ == "__main__":
    main()
