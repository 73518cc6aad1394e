from django.conf import settings
from django.http import HttpRequest


def idle_limit(request: HttpRequest) -> dict[str, int]:
    return {"idle_seconds": settings.SESSION_COOKIE_AGE}
