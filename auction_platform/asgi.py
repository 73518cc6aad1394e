"""The sockets. It can serve pages too, but more slowly than `wsgi.py`."""

import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
application = ProtocolTypeRouter({"http": get_asgi_application()})
