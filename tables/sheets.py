"""A file's cells, whatever kind of file they came from."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tables import limits
from tables.characters import INVISIBLE
from tables.problems import Problem, Unreadable, gettext_noop


@dataclass(frozen=True)
class Percentage:
    """A workbook cell that holds 0.0276 and shows 2.76%."""

    shown: Decimal

    def __str__(self) -> str:
        return f"{self.shown:f}%"


# Text is trimmed, and an empty cell is "". Only a workbook gives the other types.
Cell = str | Decimal | Percentage | date


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: list[Cell]
    sheet: str | None = None

    def __getitem__(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def filled(self) -> list[tuple[int, Cell]]:
        return [(index, cell) for index, cell in enumerate(self.cells) if cell != ""]

    def place(self, problem: Problem, column: str | None = None) -> Problem:
        return problem.at(row=self.number, column=column, sheet=self.sheet)


@dataclass(frozen=True)
class Book:
    """The rows that are not empty, sheet by sheet.

    `delimiter` is None for a workbook. `code_page` is set when the encoding had to be inferred.
    """

    sheets: list[list[Row]]
    delimiter: str | None = None
    code_page: str | None = None
    warnings: list[Problem] = field(default_factory=list)


def column_letter(index: int) -> str:
    ahead, last = divmod(index, 26)
    return (column_letter(ahead - 1) if ahead else "") + chr(ord("A") + last)


def check_size(*, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > limits.MAX_ROWS or columns > limits.MAX_COLUMNS or cells > limits.MAX_CELLS:
        raise too_many_cells()


def too_many_cells() -> Unreadable:
    return Unreadable.because(
        gettext_noop(
            "The file goes past the limit of %(rows)s rows, %(columns)s columns or %(cells)s "
            "cells. Delete the rows and columns beyond the table, or split the file."
        ),
        rows=f"{limits.MAX_ROWS:,}",
        columns=limits.MAX_COLUMNS,
        cells=f"{limits.MAX_CELLS:,}",
    )


def clean_row(number: int, cells: list[Cell], sheet: str | None = None) -> Row:
    """Trim the text, and refuse what no table of ours holds and PostgreSQL could not store."""
    row = Row(number, cells, sheet)
    for index, cell in enumerate(cells):
        if not isinstance(cell, str):
            continue
        if len(cell) > limits.MAX_CELL_LENGTH:
            long = gettext_noop("The cell holds more than %(limit)s characters. Shorten it.")
            problem = Problem(long, {"limit": limits.MAX_CELL_LENGTH})
            raise Unreadable([row.place(problem, column_letter(index))])
        if not cell.isprintable():
            cell = " ".join(cell.translate(INVISIBLE).split())
            if any(character < " " for character in cell):
                control = gettext_noop(
                    "The cell holds a NUL or another control character. Type it again."
                )
                raise Unreadable([row.place(Problem(control), column_letter(index))])
        spaced = " " in cell and ("  " in cell or cell[0] == " " or cell[-1] == " ")
        cells[index] = " ".join(cell.split()) if spaced else cell
    return row
