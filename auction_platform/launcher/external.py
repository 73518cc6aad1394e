"""Tries the servers that the user names, so that a wrong address is told in one line."""

import psycopg
import redis

from auction_platform.launcher.console import LaunchError


def require_database(url: str) -> None:
    try:
        psycopg.connect(url, connect_timeout=5).close()
    except psycopg.OperationalError as error:
        raise LaunchError(f"Cannot reach the PostgreSQL of DATABASE_URL: {error}") from None
    except psycopg.ProgrammingError:
        # Django reads some forms that libpq does not, and libpq's message may quote the password.
        if not url.startswith(("postgres", "psql:", "pgsql:")):
            raise LaunchError("DATABASE_URL must begin with postgresql://") from None


def require_redis(url: str) -> None:
    try:
        with redis.Redis.from_url(url, socket_timeout=5, socket_connect_timeout=5) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        raise LaunchError(f"Cannot reach the Redis of REDIS_URL: {error}") from None
