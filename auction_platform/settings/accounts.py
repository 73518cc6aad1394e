"""Accounts and mail. Sessions are in the database, so signing in needs no Redis."""

from ipaddress import ip_network

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

AUTH_USER_MODEL = "members.User"
AUTHENTICATION_BACKENDS = ["members.signin.authentication.PasswordBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "auction_platform.errors.stale_form"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in {
        "MinimumLength": {"min_length": 12},
        "UserAttributeSimilarity": {"user_attributes": ("username", "name", "email")},
        "CommonPassword": {},
        "NumericPassword": {},
    }.items()
]
PASSWORD_LINK_HOURS = env.int("PASSWORD_LINK_HOURS", default=72)
# Earlier values of SECRET_KEY, which still open the second factors that they encrypted.
SECRET_KEY_FALLBACKS = env.list("SECRET_KEY_FALLBACKS", default=[])

# A session's row expires this long after its owner last did something.
SESSION_COOKIE_AGE = env.int("IDLE_SECONDS", default=30 * 60)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
SESSION_ENGINE = "members.signin.sessions"

MEMBER_REQUESTS_PER_SECOND = env.int("MEMBER_REQUESTS_PER_SECOND", default=10)

TRUSTED_PROXIES = [ip_network(each) for each in env.list("TRUSTED_PROXIES", default=[])]
CLIENT_CERTIFICATE_HEADER = env.str("CLIENT_CERTIFICATE_HEADER", default="")
if CLIENT_CERTIFICATE_HEADER and not TRUSTED_PROXIES:
    raise ImproperlyConfigured("CLIENT_CERTIFICATE_HEADER needs TRUSTED_PROXIES.")

SITE_URL = env.str("SITE_URL", default="http://127.0.0.1:8000").rstrip("/")
# A TLS proxy speaks plain HTTP to us, so Django has to be told the origin that browsers see.
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https://")

# Mail. With no host it waits in the database.

EMAIL_HOST = env.str("EMAIL_HOST", default="")
EMAIL_PORT = env.int("EMAIL_PORT", default=587)
EMAIL_HOST_USER = env.str("EMAIL_HOST_USER", default="")
EMAIL_HOST_PASSWORD = env.str("EMAIL_HOST_PASSWORD", default="")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", default="auctions@localhost")
_IS_LOCAL = EMAIL_HOST in ("127.0.0.1", "::1", "localhost")
_SECURITY = env.str("EMAIL_SECURITY", default="none" if _IS_LOCAL else "starttls")
if _SECURITY not in ("starttls", "tls", "none"):
    raise ImproperlyConfigured("EMAIL_SECURITY must be starttls, tls or none.")
EMAIL_USE_TLS = _SECURITY == "starttls"
EMAIL_USE_SSL = _SECURITY == "tls"
