"""The baseline, and the limit that PostgreSQL itself sets."""

import re
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import connection

from auction_platform.launcher import programs
from auction_platform.launcher.ports import LOOPBACK, Port
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import ROOT, module_command
from auction_platform.launcher.services import service_command
from auction_platform.launcher.stack import Stack
from bench.rush.load import PATIENCE_SECONDS, request
from bench.rush.market import JSON, MEMBERS, as_json
from bidding.models import Bid

ACCOUNTS = f"""
from django.contrib.auth.models import User
from rest_framework.authtoken.models import Token
users = User.objects.bulk_create(User(username=str(n)) for n in range({MEMBERS}))
Token.objects.bulk_create(Token(user=user, key=user.username.zfill(40)) for user in users)
"""


def baseline_request(number: int) -> bytes:
    headers = {"Authorization": f"Token {number % MEMBERS:040d}"} | JSON
    return request("POST", "/api/v1/lots/1/bids/", headers, as_json(number))


@contextmanager
def baseline(stack: Stack) -> Iterator[int]:
    """Under our own web server's command line, on a database of its own. Gives its port."""
    with connection.cursor() as cursor:
        cursor.execute("CREATE DATABASE baseline")
    environment = stack.environment | {"DJANGO_SETTINGS_MODULE": "bench.rush.baseline.settings"}
    for call in (["migrate", "--run-syncdb"], ["shell", "-c", ACCOUNTS]):
        subprocess.run(module_command("django", *call, "-v0"), env=environment, check=True)
    port = Port()
    command = service_command("web", port=port.number, folder=stack.folder.path)
    command[-1] = "bench.rush.baseline.wsgi:application"
    server = Process(
        "baseline", command, environment, log=stack.folder.log("baseline"), folder=ROOT
    )
    port.release()
    server.start()
    try:
        give_up = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < give_up:
            server.require_alive()
            with suppress(OSError), socket.create_connection((LOOPBACK, port.number)):
                break
            time.sleep(0.1)
        yield port.number
    finally:
        server.stop()


def copying_bids(table: str, source: str) -> str:
    """The SQL that stores the bids of `source` again, under new references and keys."""
    new = {"reference": "gen_random_uuid()", "idempotency_key": "gen_random_uuid()::text"}
    columns = [str(field.column) for field in Bid._meta.concrete_fields if not field.primary_key]
    values = ", ".join(new.get(column, column) for column in columns)
    return f"INSERT INTO {table} ({', '.join(columns)}) SELECT {values} FROM {source}"


def inserts_per_second(stack: Stack, *, connections: int, seconds: int) -> int:
    """`pgbench`, into a table with the bids' columns and indexes, but no trigger."""
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE copied_bid (LIKE bidding_bid INCLUDING ALL)")
        cursor.execute("CREATE TABLE one_bid AS SELECT * FROM bidding_bid LIMIT 1")
    options = ["-n", "-Mprepared", f"-c{connections}", f"-T{seconds}", "-f-"]
    report = subprocess.check_output(
        [programs.postgres() / "bin" / "pgbench", *options, stack.environment["DATABASE_URL"]],
        input=copying_bids("copied_bid", "one_bid"),
        text=True,
    )
    return round(float(re.findall(r"tps = ([\d.]+)", report)[0]))
