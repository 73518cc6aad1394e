from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.backends.signals import connection_created

from auction_platform import connections


def connect():
    connection.ensure_connection()
    return connection.connection


@pytest.mark.parametrize("is_on", [True, False])
def test_a_connection_ends_with_its_thread(db, request, is_on):
    if is_on:
        connections.close_with_their_threads()
        request.addfinalizer(lambda: connection_created.disconnect(connections._keep))
    with ThreadPoolExecutor(1) as thread:
        made = thread.submit(connect).result()
        assert not made.closed
    assert made.closed == is_on
    made.close()
