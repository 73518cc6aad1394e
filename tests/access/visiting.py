"""Sending a row of the table as one of the people, and undoing whatever it did."""

import json
import re
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from unittest.mock import patch
from uuid import uuid4

from django.apps import apps
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from groundwork import prepared
from members.tokens import issue_token
from oversight.models import AuditEntry

WRITE = re.compile(r"\b(INSERT INTO|UPDATE \S+ SET|DELETE FROM)\b")


def database_digest():
    """A form that is shown again may record a look at bids. That does not count as a change."""
    tables = (
        f"(SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM {model._meta.db_table} t"
        + (" WHERE kind <> 'look')" if model is AuditEntry else ")")
        for model in apps.get_models()
    )
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(tables)}")
        return cursor.fetchone()


@dataclass(frozen=True)
class Body:
    content: bytes
    content_type: str


def _plain(value):
    if isinstance(value, bytes):
        return SimpleUploadedFile("upload.csv", value)
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, Decimal) else value


def is_json(route, data):
    return route.is_api and "file" not in data and bytes not in map(type, data.values())


def encode(route, data):
    if not data:
        return Body(b"", "application/json")
    values = {name: _plain(value) for name, value in data.items()}
    if is_json(route, data):
        return Body(json.dumps(values).encode(), "application/json")
    return Body(encode_multipart(BOUNDARY, values), MULTIPART_CONTENT)


@contextmanager
def noting_queries():
    """Without their values. The bid path's prepared statements pass by Django's cursors."""
    queries, send = set(), prepared._send

    def note(execute, sql, *arguments):
        queries.add(str(sql))
        return execute(sql, *arguments)

    def note_prepared(session, commands):
        results = send(session, commands)
        queries.update(re.findall(r"EXECUTE \w+", b";".join(commands).decode()))
        if any(result.command_status.startswith(b"INSERT") for result in results):
            queries.add("INSERT INTO")
        return results

    with connection.execute_wrapper(note), patch.object(prepared, "_send", note_prepared):
        yield queries


class _Client(Client):
    def request(self, **request):
        """Without the copy of every template's context that Django's own keeps."""
        response = self.handler(self._base_environ(**request))
        response.json = partial(self._parse_json, response)
        return response


class Visitor:
    """Opens pages with a person's session, and the API with the person's token.

    After each visit the database is as it was when the visitor was made.
    """

    def __init__(self, world):
        self.world = world
        self.client = _Client()
        self.sessions, self.tokens = {}, {}
        for name, user in world.people.items():
            if user:
                self.sessions[name] = world.scenario.pages(user).session.session_key
                self.tokens[name] = issue_token(actor=user, label="table")[1]
        self.digest = database_digest()
        self._start = connection.savepoint()

    def url(self, route):
        def fill(match):
            return str(self.world.arguments[route.using.get(match[1], match[1])])

        return re.sub(r"<(\w+)>", fill, route.path)

    def data(self, route):
        return route.data(self.world) if callable(route.data) else route.data or {}

    def headers(self, person, route):
        sent = {"Idempotency-Key": uuid4().hex}
        if person in self.tokens and route.is_api:
            sent["Authorization"] = f"Bearer {self.tokens[person]}"
        elif person in self.sessions:
            sent["Cookie"] = f"{settings.SESSION_COOKIE_NAME}={self.sessions[person]}"
        return sent

    def visit(self, person, route, *, body=None, query="", headers=None):
        """The response has its `queries`, and whether it `changed` the database while refusing."""
        body = body or encode(route, self.data(route))
        url, sent = self.url(route) + query, self.headers(person, route) | (headers or {})
        with noting_queries() as queries:
            response = self.client.generic(
                route.method, url, body.content, body.content_type, headers=sent
            )
        response.queries = queries
        response.changed = (
            400 <= response.status_code < 500
            and any(map(WRITE.search, queries))
            and database_digest() != self.digest
        )
        self.undo()
        return response

    def undo(self):
        connection.needs_rollback = False
        connection.run_on_commit.clear()
        connection.savepoint_rollback(self._start)
