"""Accounts. Sessions are in the database, so signing in needs no Redis."""

AUTH_USER_MODEL = "members.User"
AUTHENTICATION_BACKENDS = ["members.signin.authentication.PasswordBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "auction_platform.errors.stale_form"
