"""Pages and the API. WSGI takes more than twice the bids a second that Django's ASGI does."""

import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from auction_platform.connections import close_with_their_threads

close_with_their_threads()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
site = get_wsgi_application()

from auction_platform.metrics import timing_bids  # noqa: E402
from auction_platform.readiness import require_ready  # noqa: E402
from bidding.express.wrapper import ExpressBids  # noqa: E402
from members.signin.flooding import Throttle  # noqa: E402

require_ready()
application = timing_bids(Throttle(ExpressBids(site)))

# This loads every view, which the first bid would otherwise wait for.
reverse("home")
# What is loaded stays, and the collector need not stop a rush to walk through it again.
gc.collect()
gc.freeze()
