"""Queries that Django compiles once and PostgreSQL plans once, for the bid path.

Building a queryset, compiling it and passing it through two layers of cursors costs several times
what running it does. These are still written with the ORM, so they follow the models, and they run
in Django's transaction. A pooler in transaction mode would lose them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState
from psycopg import ClientCursor, adapters, errors, pq
from psycopg.adapt import Transformer
from psycopg.types.json import Jsonb

Row = TypeVar("Row", bound=models.Model)

SUCCEEDED = (pq.ExecStatus.TUPLES_OK, pq.ExecStatus.COMMAND_OK)
TIME_READER: Any = adapters.get_loader(adapters.types["timestamptz"].oid, pq.Format.TEXT)
# For each connection, what is prepared on it, each with the converter of its values.
_PREPARED: WeakKeyDictionary[object, dict[bytes, Any]] = WeakKeyDictionary()


class Argument(models.Expression):
    """Stands for the call's first, second or later value. It is an id, unless it is `text`."""

    def __init__(self, place: int, *, text: bool = False) -> None:
        super().__init__(models.TextField() if text else models.BigIntegerField())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[()]]:
        return f"${self.place}::{self.output_field.db_type(connection)}", ()


@dataclass(frozen=True)
class Statement:
    sql: str
    constants: Sequence[Any] = ()

    @cached_property
    def name(self) -> bytes:
        return b"s" + sha256(repr(self).encode()).hexdigest()[:24].encode()


Call = tuple[Statement, Sequence[Any]]


def execute(*calls: Call) -> list[tuple[Any, ...]]:
    """One after the other, in one trip to the database. Gives the rows of the last."""
    database: Any = connections[DEFAULT_DB_ALIAS]
    database.close_if_health_check_failed()
    database.ensure_connection()
    database.validate_no_broken_transaction()
    session = database.connection
    prepared, commands = _PREPARED.setdefault(session, {}), []
    with database.wrap_database_errors:
        for statement, values in calls:
            if statement.name not in prepared:
                prepared[statement.name] = _prepare(session, statement)
            converter = prepared[statement.name]
            literals = [b"NULL" if each is None else converter.as_literal(each) for each in values]
            commands.append(b"EXECUTE %b(%b)" % (statement.name, b",".join(literals)))
        result = _send(session, b";".join(commands))
        converter.set_pgresult(result, set_loaders=converter.pgresult is None)
        return converter.load_rows(0, result.ntuples, tuple)


def _prepare(session: Any, statement: Statement) -> Any:
    cursor = ClientCursor(session)
    sql = cursor.mogrify(statement.sql, statement.constants)
    _send(session, b"PREPARE %b AS %b" % (statement.name, sql.encode()))
    # Django's own reader of times gives the same, but is written in Python.
    cursor.adapters.register_loader("timestamptz", TIME_READER)
    return Transformer(cursor)


def _send(session: Any, command: bytes) -> Any:
    # psycopg puts off the BEGIN of an atomic block until its own first query.
    if not session.autocommit and session.pgconn.transaction_status == pq.TransactionStatus.IDLE:
        command = b"BEGIN;" + command
    result = session.pgconn.exec_(command)
    if result.status in SUCCEEDED:
        return result
    if session.closed:
        raise errors.OperationalError(result.get_error_message())
    raise errors.error_from_result(result)


class _Part:
    """The columns of one model in a row."""

    def __init__(self, path: str, model: type[models.Model], fields: list[Any], start: int) -> None:
        self.path, self.model, self.span = path, model, slice(start, start + len(fields))
        self.parent, _, self.name = path.rpartition("__")
        self.columns = [_joined(path, field.name) for field in fields]
        self._names = [field.attname for field in fields]
        self._encoded = [field for field in fields if hasattr(field, "from_db_value")]

    def read(self, row: Sequence[Any]) -> Any:
        """As unpickling makes an instance, without `__init__` and its signals."""
        if row[self.span.start] is None:
            return None
        instance, state = object.__new__(self.model), ModelState()
        state.adding, state.db, state.fields_cache = False, DEFAULT_DB_ALIAS, {}
        values = instance.__dict__
        values.update(zip(self._names, row[self.span], strict=True), _state=state)
        for field in self._encoded:
            values[field.attname] = field.from_db_value(values[field.attname], None, None)
        return instance


class Select(Generic[Row]):
    """`related` and `defer` are as for a queryset, but list each relation after its parent."""

    def __init__(
        self,
        build: Callable[[], models.QuerySet[Row]],
        *,
        related: Sequence[str] = (),
        defer: Sequence[str] = (),
    ) -> None:
        self._build, self._related, self._defer = build, related, defer

    @cached_property
    def _compiled(self) -> tuple[Statement, list[_Part], list[str]]:
        queryset = self._build()
        found: dict[str, Any] = {"": queryset.model}
        for path in self._related:
            parent, _, name = path.rpartition("__")
            found[path] = found[parent]._meta.get_field(name).related_model
        parts, columns, annotations = [], list[str](), list(queryset.query.annotations)
        for path, model in found.items():
            fields = model._meta.concrete_fields
            kept = [field for field in fields if _joined(path, field.name) not in self._defer]
            parts.append(_Part(path, model, kept, len(columns)))
            columns += parts[-1].columns
        query = queryset.values_list(*columns, *annotations).query
        return Statement(*query.sql_with_params()), parts, annotations

    def all(self, *values: Any, after: Call | None = None) -> list[Row]:
        statement, parts, annotations = self._compiled
        instances = []
        for row in execute(*([after] if after else []), (statement, values)):
            found = {}
            for part in parts:
                found[part.path] = instance = part.read(row)
                if part.path and found[part.parent] is not None:
                    found[part.parent]._state.fields_cache[part.name] = instance
            found[""].__dict__.update(zip(annotations, row[part.span.stop :], strict=True))
            instances.append(found[""])
        return instances

    def first(self, *values: Any, after: Call | None = None) -> Row | None:
        return next(iter(self.all(*values, after=after)), None)


def _joined(path: str, name: str) -> str:
    return f"{path}__{name}" if path else name


@cache
def _insertion(model: type[models.Model]) -> tuple[Statement, list[str]]:
    fields = [
        field
        for field in model._meta.concrete_fields
        if not (field.primary_key or field.has_db_default())
    ]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    places = ", ".join(f"${place}" for place in range(1, len(fields) + 1))
    sql = f'INSERT INTO "{model._meta.db_table}" ({columns}) VALUES ({places}) RETURNING id'
    return Statement(sql), [field.attname for field in fields]


def insert(row: models.Model, *, beside: models.Model | None = None) -> None:
    """A column with a database default takes that. Only `row` learns its id."""
    calls = []
    for each in filter(None, [beside, row]):
        statement, names = _insertion(type(each))
        values = map(each.__dict__.__getitem__, names)
        calls.append((statement, [Jsonb(v) if type(v) is dict else v for v in values]))
    [(row.pk,)] = execute(*calls)
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
