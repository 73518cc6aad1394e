"""The sockets. It can serve pages too, but more slowly than `wsgi.py`."""

import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
pages = get_asgi_application()

from auction_platform.readiness import require_ready  # noqa: E402
from auction_platform.sockets import sockets  # noqa: E402

require_ready()
application = ProtocolTypeRouter({"http": pages, "websocket": sockets})
