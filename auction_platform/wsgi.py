"""Pages and the API. WSGI takes more than twice the bids a second that Django's ASGI does."""

import os

from django.core.wsgi import get_wsgi_application

from auction_platform.readiness import require_keys

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
application = get_wsgi_application()
require_keys()
