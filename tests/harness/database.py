"""Fits pytest-django to our database."""

from collections.abc import Iterator

import pytest
from django.db import connection
from django.test import override_settings

from tests.harness.servers import BACKING


@pytest.fixture(scope="session")
def django_db_modify_db_settings(pytestconfig: pytest.Config) -> Iterator[None]:
    """pytest-django asks for this just before it makes the test database."""
    pytestconfig.stash[BACKING].servers["postgres"].start()
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def flush_past_triggers(self: object, sql_list: list[str]) -> None:
        # The append-only tables refuse TRUNCATE.
        flush(self, ["SET LOCAL session_replication_role = replica", *sql_list])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", flush_past_triggers)
        yield


@pytest.fixture(scope="session", autouse=True)
def fast_password_hasher() -> Iterator[None]:
    with override_settings(PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"]):
        yield
