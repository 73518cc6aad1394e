"""Health checks for load balancers and for the launcher."""

from contextlib import suppress

import redis
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

WORKER_KEY = "auction-platform:worker-alive"
# A worker beats every two seconds.
WORKER_SILENCE_SECONDS = 10


def connect_to_redis() -> redis.Redis:
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_timeout=1, socket_connect_timeout=1, retry=None
    )


def mark_worker_alive() -> None:
    with suppress(redis.RedisError), connect_to_redis() as client:
        client.set(WORKER_KEY, 1, ex=WORKER_SILENCE_SECONDS)


def _database_is_up() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return False
    return True


def _answer(up: dict[str, bool]) -> JsonResponse:
    return JsonResponse(up, status=200 if all(up.values()) else 503)


def parts() -> dict[str, bool]:
    up = {"database": _database_is_up(), "redis": False, "worker": False}
    with suppress(redis.RedisError), connect_to_redis() as client:
        up.update(worker=bool(client.exists(WORKER_KEY)), redis=True)
    return up


@require_safe
def everything(request: HttpRequest) -> JsonResponse:
    return _answer(parts())


@require_safe
def database(request: HttpRequest) -> JsonResponse:
    """The check to route by: bids go on without Redis and without a worker."""
    return _answer({"database": _database_is_up()})
