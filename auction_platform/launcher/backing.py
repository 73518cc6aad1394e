"""The database, the Redis and the keys: all that a management command needs."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Self

from auction_platform.launcher.data_folder import DataFolder
from auction_platform.launcher.keys import KEY_NAMES
from auction_platform.launcher.ports import LOOPBACK
from auction_platform.launcher.postgres import Postgres
from auction_platform.launcher.project import importable
from auction_platform.launcher.redis_server import Redis

BACKING_VARIABLES = ("DATABASE_URL", "REDIS_URL", *KEY_NAMES)
INSTALLATION_VARIABLES = {
    *BACKING_VARIABLES,
    "SECRET_KEY_FALLBACKS",
    "PRODUCTION",
    "DEMO_MODE",
    "SITE_URL",
    "SOCKET_PORT",
    "ALLOWED_HOSTS",
    "TRUSTED_PROXIES",
    "CLIENT_CERTIFICATE_HEADER",
    "METRICS_TOKEN",
}
MAIL_PREFIXES = ("EMAIL_", "EMERGENCY_")


def is_on(flag: str, environment: Mapping[str, str]) -> bool:
    """As django-environ reads it."""
    value = environment.get(flag, "0")
    try:
        return int(value) != 0
    except ValueError:
        return value.strip().lower() in ("true", "on", "ok", "y", "yes")


def isolated(environment: Mapping[str, str]) -> dict[str, str]:
    """The environment less whatever would lead a test or a drill to a real installation."""
    return {
        name: value
        for name, value in environment.items()
        if name not in INSTALLATION_VARIABLES and not name.startswith(MAIL_PREFIXES)
    }


def connected(environment: Mapping[str, str], variables: Mapping[str, str]) -> dict[str, str]:
    """The environment with our servers in it, and nothing that would lead past them."""
    # Celery and libpq read these by themselves. Celery even prefers them to its settings.
    dropped: tuple[str, ...] = ("CELERY_BROKER_", "CELERY_RESULT_BACKEND")
    if "DATABASE_URL" in variables:
        dropped += ("PG",)
    kept = {name: value for name, value in environment.items() if not name.startswith(dropped)}
    exempt = kept.get("no_proxy") or kept.get("NO_PROXY")
    if exempt != "*":
        exempt = ",".join(filter(None, [exempt, LOOPBACK, "localhost"]))
        kept |= {"no_proxy": exempt, "NO_PROXY": exempt}
    return importable(kept | dict(variables))


class Backing:
    """Supplies whichever of them the environment does not."""

    def __init__(self, folder: DataFolder, environment: Mapping[str, str]) -> None:
        self.supplied = folder.keys(environment)
        self.servers: dict[str, Postgres | Redis] = {}
        if not environment.get("DATABASE_URL"):
            self.servers["postgres"] = Postgres(folder)
            self.supplied["DATABASE_URL"] = self.servers["postgres"].url
        if not environment.get("REDIS_URL"):
            self.servers["redis"] = Redis(folder)
            self.supplied["REDIS_URL"] = self.servers["redis"].url
        self.environment = connected(environment, self.supplied)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with ExitStack() as cleanup:
            for server in self.servers.values():
                cleanup.callback(server.close)

    def start(self, report: Callable[[str], None]) -> None:
        if len(self.servers) < 2:
            self._try_external_servers(report)
        for name, title in (("postgres", "PostgreSQL"), ("redis", "Redis")):
            if name in self.servers:
                report(f"Starting {title}")
                self.servers[name].start()

    def _try_external_servers(self, report: Callable[[str], None]) -> None:
        # Imported late because the two clients are slow to load.
        from auction_platform.launcher import external

        if "postgres" not in self.servers:
            report("Using the PostgreSQL of DATABASE_URL")
            external.require_database(self.environment["DATABASE_URL"])
        if "redis" not in self.servers:
            report("Using the Redis of REDIS_URL")
            external.require_redis(self.environment["REDIS_URL"])
