"""Queries that Django compiles once and PostgreSQL plans once, for the bid path.

Building a queryset, compiling it and passing it through two layers of cursors costs several times
what running it does, and so does each trip to the database. These are still written with the ORM,
so they follow the models, and they run in Django's transaction. A pooler in transaction mode would
lose them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState
from psycopg import ClientCursor, adapters, errors, generators, pq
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
Rows = list[tuple[Any, ...]]


def execute(*calls: Call, commit: bool = False) -> list[Rows]:
    """One after the other, in one trip to the database. Gives the rows of each.

    `commit` says that the caller's atomic block has nothing more to do. If no other block is
    around it, the COMMIT goes in the same trip.
    """
    database: Any = connections[DEFAULT_DB_ALIAS]
    database.close_if_health_check_failed()
    if database.connection is None:
        database.ensure_connection()
    database.validate_no_broken_transaction()
    session = database.connection
    prepared, commands, found = _PREPARED.setdefault(session, {}), [], []
    with database.wrap_database_errors:
        for statement, values in calls:
            if statement.name not in prepared:
                prepared[statement.name] = _prepare(session, statement)
            converter = prepared[statement.name]
            literals = [b"NULL" if each is None else converter.as_literal(each) for each in values]
            commands.append(b"EXECUTE %b(%b)" % (statement.name, b",".join(literals)))
        if commit and len(database.atomic_blocks) == 1:
            commands.append(b"COMMIT")
        for (statement, _), result in zip(calls, _send(session, commands), strict=False):
            converter = prepared[statement.name]
            converter.set_pgresult(result, set_loaders=converter.pgresult is None)
            found.append(converter.load_rows(0, result.ntuples, tuple))
    return found


def _prepare(session: Any, statement: Statement) -> Any:
    cursor = ClientCursor(session)
    sql = cursor.mogrify(statement.sql, statement.constants)
    _send(session, [b"PREPARE %b AS %b" % (statement.name, sql.encode())])
    # Django's own reader of times gives the same, but is written in Python.
    cursor.adapters.register_loader("timestamptz", TIME_READER)
    return Transformer(cursor)


def _send(session: Any, commands: list[bytes]) -> list[Any]:
    # psycopg puts off the BEGIN of an atomic block until its own first query.
    idle = session.pgconn.transaction_status == pq.TransactionStatus.IDLE
    begin = [b"BEGIN"] if idle and not session.autocommit else []
    session.pgconn.send_query(b";".join(begin + commands))
    results = session.wait(generators.execute(session.pgconn))
    if (last := results[-1]).status in SUCCEEDED:
        return results[len(begin) :]
    if session.closed:
        raise errors.OperationalError(last.get_error_message())
    raise errors.error_from_result(last)


def _blank(model: type[Row], *, adding: bool) -> Row:
    """As unpickling makes an instance, without `__init__` and its signals."""
    instance, state = object.__new__(model), ModelState()
    state.adding, state.db, state.fields_cache = adding, DEFAULT_DB_ALIAS, {}
    instance._state = state
    return instance


class _Part:
    """The columns of one model in a row."""

    def __init__(self, path: str, model: type[models.Model], fields: list[Any], start: int) -> None:
        self.path, self.model, self.span = path, model, slice(start, start + len(fields))
        self.parent, _, self.name = path.rpartition("__")
        self.columns = [_joined(path, field.name) for field in fields]
        self._names = [field.attname for field in fields]
        self._encoded = [field for field in fields if hasattr(field, "from_db_value")]

    def read(self, row: Sequence[Any]) -> Any:
        if row[self.span.start] is None:
            return None
        instance = _blank(self.model, adding=False)
        values = instance.__dict__
        values.update(zip(self._names, row[self.span], strict=True))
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
        for row in execute(*([after] if after else []), (statement, values))[-1]:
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


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], list[Any], dict[str, str]]:
    """Those that are fixed, the fields that make a new one each time, and the foreign keys."""
    fields = [field for field in model._meta.concrete_fields if not field.has_db_default()]
    return (
        {field.attname: field.get_default() for field in fields},
        [field for field in fields if callable(field.default) and field.has_default()],
        {field.name: field.attname for field in fields if field.is_relation},
    )


def new(model: type[Row], **values: Any) -> Row:
    """As `model(**values)`, without its cost, for `insert`."""
    fixed, made, keys = _defaults(model)
    instance = _blank(model, adding=True)
    own = instance.__dict__
    own.update(fixed)
    for field in made:
        if field.name not in values:
            own[field.attname] = field.default()
    for name, value in values.items():
        if name in keys:
            instance._state.fields_cache[name], own[keys[name]] = value, value and value.pk
        elif name in fixed:
            own[name] = value
        else:
            raise TypeError(f"{model.__name__} has no field {name} to set.")
    return instance


def insert(*rows: models.Model, commit: bool = False) -> None:
    """In one trip. A column with a database default takes that."""
    calls = []
    for row in rows:
        statement, names = _insertion(type(row))
        values = map(row.__dict__.__getitem__, names)
        calls.append((statement, [Jsonb(v) if type(v) is dict else v for v in values]))
    for row, [(row_id,)] in zip(rows, execute(*calls, commit=commit), strict=True):
        row.pk, row._state.adding, row._state.db = row_id, False, DEFAULT_DB_ALIAS
