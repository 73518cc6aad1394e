"""The clearing house, its servers, and the web."""

from decimal import Decimal
from pathlib import Path
from urllib.parse import urlsplit

import environ

from auction_platform.settings.accounts import SITE_URL

env = environ.Env()
# Where `templates/`, `static/` and `locale/` are. A wheel carries them inside the package.
_PACKAGE = Path(__file__).resolve().parents[1]
BASE_DIR = _PACKAGE / "installed" if (_PACKAGE / "installed").is_dir() else _PACKAGE.parent

# The clearing house

PRODUCTION = env.bool("PRODUCTION", default=False)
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
# Each thread keeps a connection. A pool would make every request wait out its time-out while
# PostgreSQL is down, and would be slow to notice that it is back.
DATABASES["default"] |= {
    "ENGINE": "groundwork.postgres",
    "CONN_MAX_AGE": None,
    "CONN_HEALTH_CHECKS": True,
}
DATABASES["default"]["OPTIONS"] = {
    "connect_timeout": 3,
    # For a server that vanishes without closing its connections.
    "tcp_user_timeout": 5000,
    "keepalives_idle": 5,
    "keepalives_interval": 1,
    **DATABASES["default"].get("OPTIONS", {}),
}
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
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "losses.tasks.sweep", "schedule": 5, "options": {"expires": 5}},
}
if DEMO_MODE:
    CELERY_IMPORTS = ["auction_platform.demo.tasks"]
    CELERY_BEAT_SCHEDULE["simulated bidders"] = {
        "task": "auction_platform.demo.tasks.simulate",
        "schedule": 15,
        "options": {"expires": 15},
    }

# Web

DEBUG = False
_OWN_HOST = urlsplit(SITE_URL).hostname if PRODUCTION else "localhost"
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", _OWN_HOST])
METRICS_TOKEN = env.str("METRICS_TOKEN", default="")
if PRODUCTION:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    # Monitoring asks each instance itself, past the proxy.
    SECURE_REDIRECT_EXEMPT = ["^healthz", "^metrics$"]
# The port of the socket server, when no proxy puts it behind the site's own address.
SOCKET_PORT = env.int("SOCKET_PORT", default=None)
ROOT_URLCONF = "auction_platform.urls"

# From the lowest up. Their `urls`, `slots` and `tasks` modules are found by name.
OWN_APPS = [
    "groundwork",
    "oversight",
    "members",
    "members.mailing",
    "members.signin",
    "members.paperwork",
    "members.registration",
    "cases",
    "portfolios",
    "bidding",
    "bidding.emergency",
    "bidding.settlement",
    "losses",
    "proceedings.determination",
    "proceedings.porting",
    "proceedings.forced",
    "proceedings.futures",
    "proceedings.clients",
    "proceedings.linked",
    "proceedings.closing",
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    *OWN_APPS,
    "auction_platform",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "auction_platform.slashes.SlashForReadsOnly",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "members.signin.middleware.GuardSessions",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "groundwork.templatetags.figures",
                "groundwork.templatetags.panels",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "auction_platform.frame.frame",
                "members.signin.context.idle_limit",
            ],
        },
    }
]
FORM_RENDERER = "groundwork.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True

_SOCKETS = [f"ws://{host}:{SOCKET_PORT}" for host in ALLOWED_HOSTS] if SOCKET_PORT else []
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "connect-src": ["'self'", *_SOCKETS],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

# Languages

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hans", "简体中文")]
LOCALE_PATHS = [BASE_DIR / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "members.signin.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["groundwork.serializers.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "groundwork.api.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Default auction API",
    "DESCRIPTION": (
        "Send `Authorization: Bearer TOKEN`. A token acts as the account that it belongs to. "
        "Amounts are decimal strings. A refusal has `code`, `detail` and `errors`."
    ),
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay inline: as components, each would need a name that is unique in the whole API.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "auction_platform.logs.Priceless"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
