"""A kind of plain upload: its columns, its template, and errors placed at its cells."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tables.codes import Code
from tables.columns import Column, Term
from tables.listing import read_listing
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.records import Record, Table
from tables.writing import CodeHeading, Heading, Value, write_table


@dataclass(frozen=True)
class Listing:
    records: list[Record]
    table: Table
    findings: Findings

    def refuse(self, record: Record | None, key: str, template: str, **params: str | int) -> None:
        self.findings.error(self.table.place(Problem(template, params), record, key))

    def refuse_repeats(self, *keys: str) -> None:
        first_rows: dict[tuple[str, ...], int] = {}
        for record in self.records:
            identity = tuple(record.values[key].lower() for key in keys)
            if (first := first_rows.setdefault(identity, record.row.number)) != record.row.number:
                twice = gettext_noop("Row %(first)s has this already. Remove one of the two rows.")
                self.refuse(record, keys[0], twice, first=first)

    def whole(self, record: Record, key: str, allowed: range) -> int:
        """A refused cell counts as the least allowed, so that checking can go on."""
        number = Decimal(record.values[key])
        if number % 1 == 0 and int(number) in allowed:
            return int(number)
        wanted = gettext_noop("Give a whole number from %(least)s to %(most)s.")
        self.refuse(record, key, wanted, least=allowed[0], most=f"{allowed[-1]:,}")
        return allowed[0]


@dataclass(frozen=True)
class Layout:
    """`examples` are the template's rows: normalised values, with commas between them."""

    title: Term
    columns: Sequence[Column]
    examples: Sequence[str]
    max_rows: int = 2_000

    @contextmanager
    def read(self, data: bytes) -> Iterator[Listing]:
        """Raises Unreadable at the end of the block, with all that it has refused."""
        findings = Findings()
        table, records = read_listing(data, self.columns, findings, max_rows=self.max_rows)
        findings.raise_errors()
        if not records:
            raise Unreadable.because(gettext_noop("There are no rows below the header. Add them."))
        yield Listing(records, table, findings)
        findings.raise_errors()

    def write(self, rows: Sequence[str], *, language: str = "en", format: str = "csv") -> bytes:
        header = [
            (CodeHeading if isinstance(column, Code) else Heading)(column.heading(language))
            for column in self.columns
        ]
        body = [
            [_cell(*pair, language) for pair in zip(self.columns, row.split(","), strict=True)]
            for row in rows
        ]
        return write_table({self.title.in_language(language): [header, *body]}, format=format)


def _cell(column: Column, value: str, language: str) -> Value:
    if value and column.kind == "date":
        return date.fromisoformat(value)
    if value and column.kind in ("amount", "number"):
        return Decimal(value)
    return column.show(value, language) or None
