"""`./run drill`"""

import os

from auction_platform.launcher.console import say
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import manage_command
from auction_platform.launcher.stack import throw_away_stack


def drill(name: str) -> int:
    if os.environ.get("DATABASE_URL") or os.environ.get("REDIS_URL"):
        say("A drill has servers of its own: DATABASE_URL and REDIS_URL are not used.")
    with throw_away_stack(os.environ, {"DEMO_MODE": "0"}, say) as stack:
        command = manage_command("drill", name, "--url", stack.url)
        status = Process("drill", command, stack.environment, holds=stack.folder.holds).run()
        # The logs are about to go with the folder, so name now a process that has died.
        stack.require_alive()
        return status
