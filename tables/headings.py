"""Recognising a column by its heading, in either language and any case, spacing or order."""

from collections.abc import Iterable
from dataclasses import dataclass

from tables.characters import fold, plain
from tables.columns import Column, Unit
from tables.problems import excerpt
from tables.sheets import Cell, Row
from tables.units import BRACKETS, parse_unit

_NUMERIC = "-0123456789"
_START = 4


@dataclass(frozen=True, eq=False)
class Heading:
    """A column as one file heads it. `remark` is what it has in brackets, if that is no unit."""

    column: Column
    text: str
    unit: Unit | None = None
    remark: str | None = None
    currency: str | None = None


class Headings:
    """Looks up the headings of some columns. Make one per file: it remembers what it has seen."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self._columns = {name: column for column in columns for name in column.name.spellings}
        self._names = tuple(sorted(self._columns, key=len, reverse=True))
        self._starts = tuple({name[:_START] for name in self._names})
        self._seen: dict[str, Heading | None] = {}

    def match(self, cell: Cell) -> Heading | None:
        if not isinstance(cell, str):
            return None
        if cell not in self._seen:
            # A column of ids has a new text in every row.
            start = cell[:_START].lower()
            if start.isascii() and start.isalnum() and not start.startswith(self._starts):
                return None
            self._seen[cell] = self._match(cell)
        return self._seen[cell]

    def find(self, row: Row) -> dict[int, Heading]:
        # Every row of a file is tried as a header, so dates and numbers must fall out cheaply.
        return {
            index: heading
            for index, cell in enumerate(row.cells)
            if isinstance(cell, str) and cell[:1] not in _NUMERIC and (heading := self.match(cell))
        }

    def _match(self, text: str) -> Heading | None:
        written = plain(text)
        if found := self._split(fold(written)):
            column, rest = found
            if (unit := parse_unit(rest)) or not rest:
                return Heading(column, excerpt(text), unit)
        found = self._split(fold(BRACKETS.sub("", written)))
        if found is None or found[1]:
            return None
        remarks = BRACKETS.findall(written)
        units = {parse_unit(remark) for remark in remarks}
        if len(units) == 1 and (unit := units.pop()):
            return Heading(found[0], excerpt(text), unit)
        return Heading(found[0], excerpt(text), remark=excerpt(" ".join(remarks)))

    def _split(self, folded: str) -> tuple[Column, str] | None:
        """The column whose name the text begins with, and what follows the name."""
        if not folded.startswith(self._names):
            return None
        name = next(name for name in self._names if folded.startswith(name))
        column, rest = self._columns[name], folded.removeprefix(name)
        # A heading may give the name in both languages.
        second = self._split(rest)
        return second if second and second[0] is column else (column, rest)
