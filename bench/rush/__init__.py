"""The deadline rush, on the servers that `./run` starts. docs/performance.md has the method."""

import os
import resource
from typing import Any

import django

from auction_platform.launcher.console import say
from auction_platform.launcher.stack import throw_away_stack


def run() -> dict[str, Any]:
    # A thousand sockets are more than the usual limit allows, here and in their server.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 4096), hard))
    with throw_away_stack(os.environ, {}, say) as stack:
        os.environ.update(stack.environment, DJANGO_SETTINGS_MODULE="auction_platform.settings")
        django.setup()
        from django.db import connection

        from bench.rush.phases import measure

        try:
            return measure(stack)
        finally:
            connection.close()
