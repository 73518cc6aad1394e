"""Every setting that an installation changes comes from the environment: see docs/settings.md.

The module loads with no variable set, because `calculate` and `check_portfolio` need neither
servers nor keys. The web server refuses to start without them (`readiness.py`).
"""

from auction_platform.settings.accounts import *  # noqa: F403
from auction_platform.settings.emergency import *  # noqa: F403
from auction_platform.settings.portfolios import *  # noqa: F403
from auction_platform.settings.site import *  # noqa: F403
