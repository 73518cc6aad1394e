"""XLSX and old XLS workbooks."""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import IO

from tables import limits, workbook_process
from tables.problems import Problem, Unreadable, excerpt, gettext_noop
from tables.sheets import Book, Cell, Percentage, Row, clean_row, too_many_cells

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# Calamine's own refusal of a huge sheet, and Rust's last words when memory runs out below that.
_TOO_LARGE = re.compile(rb"Cell limit exceeded|memory allocation of")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes) -> Book:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    with tempfile.TemporaryFile() as output:
        _extract(data, output)
        output.seek(0)
        return _book(output)


def _check_unpacked_size(data: bytes) -> None:
    """An archive that understates its sizes meets the child's limits of memory and time."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise _cannot_open() from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise Unreadable.because(
            gettext_noop(
                "The workbook unpacks to more than %(limit)s MB. Remove the sheets that are not "
                "needed, or save the table as CSV."
            ),
            limit=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
        )


def _extract(data: bytes, output: IO[bytes]) -> None:
    try:
        child = subprocess.run(
            [sys.executable, "-m", workbook_process.__name__],
            cwd=Path(__file__).parent.parent,
            input=data,
            stdout=output,
            stderr=subprocess.PIPE,
            timeout=limits.MAX_WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise Unreadable.because(
            gettext_noop("The workbook takes too long to open. Save the table as CSV.")
        ) from None
    if child.returncode == workbook_process.TOO_MANY_SHEETS:
        raise Unreadable.because(
            gettext_noop(
                "The workbook has more than %(limit)s sheets. Remove those that are not needed."
            ),
            limit=limits.MAX_SHEETS,
        )
    if child.returncode == workbook_process.TOO_MANY_CELLS or _TOO_LARGE.search(child.stderr):
        raise too_many_cells()
    if child.returncode != 0:
        raise _cannot_open()


def _book(lines: Iterable[bytes]) -> Book:
    sheets: list[list[Row]] = []
    warnings = []
    name, number = "", 0
    known: dict[str, Cell] = {}
    for line in map(json.loads, lines):
        if isinstance(line, dict):
            name, number = excerpt(line["name"]), 0
            sheets.append([])
            if line["hidden"]:
                hidden = gettext_noop("This sheet is hidden and was not read.")
                warnings.append(Problem(hidden, sheet=name))
            continue
        number += 1
        cells = [known[tag] if tag in known else known.setdefault(tag, _cell(tag)) for tag in line]
        row = clean_row(number, cells, name)
        if row.filled():
            sheets[-1].append(row)
    if len(sheets) == 1:
        sheets = [[Row(row.number, row.cells) for row in sheets[0]]]
    return Book(sheets, warnings=warnings)


def _cell(tagged: str) -> Cell:
    kind, text = tagged[0], tagged[1:]
    if kind == workbook_process.DATE:
        return date.fromisoformat(text)
    if kind == workbook_process.TEXT or not Decimal(text).is_finite():
        return text
    if kind == workbook_process.PERCENTAGE:
        return Percentage(Decimal(text).scaleb(2))
    return Decimal(text)


def _cannot_open() -> Unreadable:
    return Unreadable.because(
        gettext_noop(
            "The file cannot be opened as a workbook: it is damaged, protected by a password, or "
            "another kind of document. Save it again as XLSX with no password, or as CSV."
        )
    )
