"""Queries that Django compiles once and PostgreSQL plans once, for the bid path.

Building a queryset and compiling it costs several times what running it does. These are still
written with the ORM, so they follow the models. They need a session of their own: a pooler in
transaction mode would lose them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

from django.db import DEFAULT_DB_ALIAS, connections, models

Row = TypeVar("Row", bound=models.Model)

_NAMES_BY_SESSION: WeakKeyDictionary[object, set[str]] = WeakKeyDictionary()


class Argument(models.Expression):
    """Stands for the call's first, second or later value. It is an id, unless it is `text`."""

    def __init__(self, place: int, *, text: bool = False) -> None:
        super().__init__(models.TextField() if text else models.BigIntegerField())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return f"${self.place}::{self.output_field.db_type(connection)}", []


@dataclass(frozen=True)
class Statement:
    sql: str
    constants: Sequence[Any] = ()

    @cached_property
    def name(self) -> str:
        return "s" + sha256(repr(self).encode()).hexdigest()[:24]


Call = tuple[Statement, Sequence[Any]]


def execute(*calls: Call) -> list[list[tuple[Any, ...]]]:
    """In one trip to the database. Each statement still starts after the one before has ended."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        prepared = _NAMES_BY_SESSION.setdefault(connection.connection, set())
        for statement, _values in calls:
            if statement.name not in prepared:
                cursor.execute(f"PREPARE {statement.name} AS {statement.sql}", statement.constants)
                prepared.add(statement.name)
        cursor.execute(
            ";".join(f"EXECUTE {each.name}({','.join(['%s'] * len(of))})" for each, of in calls),
            [value for _statement, values in calls for value in values],
        )
        return [result.fetchall() for result in cursor.cursor.results()]


@dataclass(frozen=True)
class _Part:
    """The columns of one model in a row."""

    path: str
    model: type[models.Model]
    fields: list[Any]

    @cached_property
    def _names(self) -> list[str]:
        return [field.attname for field in self.fields]

    @cached_property
    def _encoded(self) -> list[int]:
        return [at for at, field in enumerate(self.fields) if hasattr(field, "from_db_value")]

    def read(self, row: Iterator[Any]) -> models.Model | None:
        values = [next(row) for _name in self._names]
        if values[0] is None:
            return None
        for at in self._encoded:
            values[at] = self.fields[at].from_db_value(values[at], None, None)
        return self.model.from_db(DEFAULT_DB_ALIAS, self._names, values)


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
    def _queryset(self) -> models.QuerySet[Row]:
        return self._build()

    @cached_property
    def _parts(self) -> list[_Part]:
        found: dict[str, Any] = {"": self._queryset.model}
        for path in self._related:
            parent, _, name = path.rpartition("__")
            found[path] = found[parent]._meta.get_field(name).related_model
        parts = []
        for path, model in found.items():
            fields = model._meta.concrete_fields
            kept = [field for field in fields if _joined(path, field.name) not in self._defer]
            parts.append(_Part(path, model, kept))
        return parts

    @cached_property
    def statement(self) -> Statement:
        columns = [_joined(part.path, field.name) for part in self._parts for field in part.fields]
        rows = self._queryset.values_list(*columns, *self._queryset.query.annotations)
        return Statement(*rows.query.sql_with_params())

    def read(self, row: Sequence[Any]) -> Row:
        values, found = iter(row), {}
        for part in self._parts:
            found[part.path] = instance = part.read(values)
            if part.path and instance:
                parent, _, name = part.path.rpartition("__")
                found[parent]._state.fields_cache[name] = instance  # type: ignore[union-attr]
        vars(found[""]).update(zip(self._queryset.query.annotations, values, strict=True))
        return found[""]  # type: ignore[return-value]

    def all(self, *values: Any) -> list[Row]:
        return [self.read(row) for row in execute((self.statement, values))[0]]

    def first(self, *values: Any) -> Row | None:
        return next(iter(self.all(*values)), None)


def _joined(path: str, name: str) -> str:
    return f"{path}__{name}" if path else name


@cache
def _insertion(model: type[models.Model]) -> tuple[Statement, list[Any]]:
    fields: list[Any] = [
        field
        for field in model._meta.concrete_fields
        if not (field.primary_key or field.has_db_default())
    ]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    places = ", ".join(f"${place}" for place in range(1, len(fields) + 1))
    sql = f'INSERT INTO "{model._meta.db_table}" ({columns}) VALUES ({places}) RETURNING id'
    return Statement(sql), fields


def insert(*rows: models.Model) -> None:
    """Like `bulk_create`, for rows of any models. A column with a database default takes that."""
    connection, calls = connections[DEFAULT_DB_ALIAS], []
    for row in rows:
        statement, fields = _insertion(type(row))
        values = [each.get_db_prep_save(getattr(row, each.attname), connection) for each in fields]
        calls.append((statement, values))
    for row, [(pk,)] in zip(rows, execute(*calls), strict=True):
        row.pk, row._state.adding, row._state.db = pk, False, DEFAULT_DB_ALIAS
