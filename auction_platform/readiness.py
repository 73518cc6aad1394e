"""What a serving process needs before it may start. `check --deploy` asks the same."""

import sys
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from bidding.keys import sealing_keys, signing_keys
from members.models import User

# Each question to PostgreSQL, with what is wrong if it answers yes.
UNSAFE_DATABASE = {
    """
    SELECT bool_or(
        pg_has_role(relowner, 'MEMBER') OR pg_has_role(nspowner, 'MEMBER')
        OR has_table_privilege(tgrelid, 'TRIGGER')
    ) OR has_parameter_privilege('session_replication_role', 'SET')
    OR has_database_privilege(current_database(), 'TEMPORARY')
    FROM pg_trigger
    JOIN pg_class ON pg_class.oid = tgrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
    """: "The role of DATABASE_URL could get past the triggers. Use the application's role.",
    """
    SELECT 'off' IN (current_setting('fsync'), current_setting('synchronous_commit'))
    """: "PostgreSQL could lose an acknowledged bid. Turn fsync and synchronous_commit on.",
}


def _faults_of_keys() -> Iterator[str]:
    for read in (sealing_keys, signing_keys, lambda: settings.SECRET_KEY):
        try:
            read()
        except ImproperlyConfigured as error:
            yield str(error)


def _faults_of_settings() -> Iterator[str]:
    if settings.DEMO_MODE:
        yield "DEMO_MODE lets anyone act as anyone. Turn it off."
    if not settings.SITE_URL.startswith("https://"):
        yield "Set SITE_URL to the https:// address that members use."
    if "*" in settings.ALLOWED_HOSTS:
        yield "ALLOWED_HOSTS must name the site, or any other site could open its sockets."
    if not settings.TRUSTED_PROXIES:
        yield "Set TRUSTED_PROXIES to the address of the TLS proxy."


def _faults_of_database() -> Iterator[str]:
    try:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            yield "The database is not migrated. Run `manage migrate` as the owner's role."
            return
        if User.objects.filter(is_demo=True).exists():
            yield "The database holds demo data, which cannot be erased. Use an empty one."
        with connection.cursor() as cursor:
            for question, fault in UNSAFE_DATABASE.items():
                cursor.execute(question)
                if cursor.fetchone()[0]:
                    yield fault
    except OperationalError as error:
        yield f"Cannot reach the PostgreSQL of DATABASE_URL: {error}"


def faults() -> list[str]:
    found = list(_faults_of_keys())
    if settings.PRODUCTION:
        found += [*_faults_of_settings(), *_faults_of_database()]
    return found


def require_ready() -> None:
    """Now, and not at the first bid."""
    found = faults()
    # A worker is about to fork, and the web's requests come on other threads.
    connection.close()
    if found:
        sys.exit("\n  ".join(["The platform will not start (see docs/installation.md):", *found]))


def deployment_check(**_: Any) -> list[checks.CheckMessage]:
    found = faults() if settings.PRODUCTION else ["Set PRODUCTION=1.", *faults()]
    return [checks.Error(fault, id="auction_platform.E001") for fault in found]
