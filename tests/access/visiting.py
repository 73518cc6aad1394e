"""Sending a row of the table as one of the people, and undoing whatever it did."""

import json
import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from http.cookies import SimpleCookie
from uuid import uuid4

from django.apps import apps
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from members.tokens import issue_token
from oversight.models import AuditEntry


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


def encode(route, data):
    if not data:
        return Body(b"", "application/json")
    values = {name: _plain(value) for name, value in data.items()}
    if route.is_api and "file" not in values:
        return Body(json.dumps(values).encode(), "application/json")
    return Body(encode_multipart(BOUNDARY, values), MULTIPART_CONTENT)


class Visitor:
    """Opens pages with a person's session, and the API with the person's token."""

    def __init__(self, world):
        self.world = world
        self.client = Client(raise_request_exception=False)
        self.sessions, self.tokens = {}, {}
        for name, user in world.people.items():
            if user:
                self.sessions[name] = world.scenario.pages(user).session.session_key
                self.tokens[name] = issue_token(actor=user, label="table")[1]
        self.digest = database_digest()

    def url(self, route):
        def fill(match):
            return str(self.world.arguments[route.using.get(match[1], match[1])])

        return re.sub(r"<(\w+)>", fill, route.path)

    def data(self, route):
        return route.data(self.world) if callable(route.data) else route.data or {}

    def visit(self, person, route, *, body=None, query="", headers=None):
        """The response's `changed` says whether a refusal left anything in the database."""
        body = body or encode(route, self.data(route))
        sent = {"Idempotency-Key": uuid4().hex}
        self.client.cookies = SimpleCookie()
        if person in self.tokens and route.is_api:
            sent["Authorization"] = f"Bearer {self.tokens[person]}"
        elif person in self.sessions:
            self.client.cookies[settings.SESSION_COOKIE_NAME] = self.sessions[person]
        writes = []

        def watch(execute, sql, *arguments):
            if sql.startswith(("INSERT", "UPDATE", "DELETE")):
                writes.append(sql)
            return execute(sql, *arguments)

        with transaction.atomic():
            with connection.execute_wrapper(watch):
                response = self.client.generic(
                    route.method,
                    self.url(route) + query,
                    body.content,
                    body.content_type,
                    headers=sent | (headers or {}),
                )
            refused = 400 <= response.status_code < 500
            response.changed = refused and bool(writes) and database_digest() != self.digest
            transaction.set_rollback(True)
        return response
