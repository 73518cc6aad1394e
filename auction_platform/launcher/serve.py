"""`./run`"""

import os
import time
from pathlib import Path

from auction_platform.launcher.backing import is_on
from auction_platform.launcher.console import Interrupted, LaunchError, say
from auction_platform.launcher.data_folder import DataFolder
from auction_platform.launcher.ports import Port
from auction_platform.launcher.stack import Stack, running_stack


def _watch(stack: Stack) -> None:
    try:
        print(f"\nThe platform is running at {stack.url}/\n", flush=True)
        if stack.accounts:
            print(stack.accounts.strip("\n"), end="\n\n", flush=True)
        say(f"Data and logs are in {stack.folder.path}. Press Ctrl-C to stop.")
        while True:
            stack.require_alive()
            time.sleep(0.5)
    finally:
        say("Stopping")


def serve(*, port: int, data: Path) -> int:
    if is_on("PRODUCTION", os.environ):
        # Before the demo could be seeded into a real database, from which it cannot be erased.
        raise LaunchError("PRODUCTION is set. Start its services: see docs/installation.md.")
    environment = {**os.environ, "DEMO_MODE": os.environ.get("DEMO_MODE") or "1"}
    folder = DataFolder(data)
    try:
        folder.wait_for_last_run()
        web = Port(port)
        with folder.claimed(), running_stack(folder, environment, web, say) as stack:
            _watch(stack)
    except Interrupted:
        say("Stopped")
    return 0
