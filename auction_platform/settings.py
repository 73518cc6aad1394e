"""Every setting that an installation changes comes from the environment: see docs/settings.md.

The module loads with no variable set, because `calculate` and `check_portfolio` need neither
servers nor keys. The web server and the worker refuse to start without them (`readiness.py`).
"""

from decimal import Decimal
from pathlib import Path

import environ

env = environ.Env()
BASE_DIR = Path(__file__).resolve().parent.parent

# The clearing house

DEMO_MODE = env.bool("DEMO_MODE", default=False)
CCP_NAME = env.str("CCP_NAME", default="Example Clearing House")
CCP_NAME_ZH = env.str("CCP_NAME_ZH", default=env.str("CCP_NAME", default="示例清算所"))
CURRENCY = env.str("CURRENCY", default="CNY")
TIME_ZONE = env.str("TIME_ZONE", default="Asia/Shanghai")
BUSINESS_CALENDAR = env.str("BUSINESS_CALENDAR", default="CN")
FAR_PRICE_RISK_MULTIPLE = Decimal(env.str("FAR_PRICE_RISK_MULTIPLE", default="3"))

# Keys. In each list the first is used, and the rest still open or verify what they once made.

SECRET_KEY = env.str("SECRET_KEY", default="")
SEALING_KEYS = env.list("SEALING_KEYS", default=[])
SIGNING_KEYS = env.list("SIGNING_KEYS", default=[])

# Servers

DATABASES = {"default": env.db_url("DATABASE_URL", default="postgresql:///auction")}
DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
DATABASES["default"].setdefault("OPTIONS", {}).update(
    connect_timeout=5, pool={"min_size": 1, "max_size": 12, "timeout": 5}
)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", default="redis://127.0.0.1:6379/0")
# The default layer and redis-py both wait 5 s, so it times out on an idle socket.
CHANNEL_LAYERS = {
    "default": {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL]},
    }
}

CELERY_BROKER_URL = REDIS_URL
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 5}
CELERY_TASK_IGNORE_RESULT = True
# A lost message costs nothing: work owed is a row, and the sweep finds it.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULE: dict[str, dict[str, object]] = {}

# Web

DEBUG = False
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost"])
# The port of the socket server, when no proxy puts it behind the site's own address.
SOCKET_PORT = env.int("SOCKET_PORT", default=None)
ROOT_URLCONF = "auction_platform.urls"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "auction_platform",
    "portfolios",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True
