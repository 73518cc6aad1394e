"""CSV and its relatives: text whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from tables import limits
from tables.decoding import decode
from tables.problems import Problem, Unreadable, gettext_noop
from tables.sheets import Book, Cell, check_size, clean_row

_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 100
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_SPACE_AFTER_QUOTE = re.compile(r'" +(?=[,;\t|\r\n]|\Z)')
_LETTER = re.compile(r"[^\W\d]")
# Two ways in which an export keeps Excel from reinterpreting text.
_PROTECTED = re.compile(r"""="([^"]*)"|'(['\s]*[-=+@－＝＋＠].*)""", re.DOTALL)


def read_delimited(data: bytes) -> Book:
    text, code_page = decode(data)
    # Old DOS programs end a file with Ctrl-Z.
    text = _SPACE_AFTER_QUOTE.sub('"', text.removesuffix("\x1a").rstrip("\r\n"))
    check_size(rows=max(text.count("\n"), text.count("\r")) + 1)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _choose_delimiter(text)
    check_size(cells=text.count(delimiter))

    rows = []
    copies: dict[str, str] = {}
    for number, fields in _records(text, delimiter):
        check_size(rows=number, columns=len(fields))
        # Most cells repeat one above them, and one copy of the text serves them all.
        cells: list[Cell] = [
            _unprotect(f) if f.startswith(("=", "'")) else copies.setdefault(f, f) for f in fields
        ]
        row = clean_row(number, cells)
        if any(row.cells):
            rows.append(row)
    return Book([rows], delimiter, code_page)


def _choose_delimiter(text: str) -> str:
    """The one that sets most words apart. Counting commas would be misled by those in numbers."""
    start = io.StringIO(text[: _SAMPLE_LINES * limits.MAX_CELL_LENGTH], newline="")
    lines = list(islice(filter(str.strip, start), _SAMPLE_LINES))

    def score(delimiter: str) -> tuple[int, int]:
        cells = [cell for line in lines for cell in line.split(delimiter)]
        return sum(1 for cell in cells if _LETTER.search(cell)), len(cells)

    return max(_DELIMITERS, key=score)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, or one unclosed quotation mark would swallow the rows below it unnoticed.
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        for number, fields in enumerate(records, start=1):
            yield number, fields
    except csv.Error:
        broken = gettext_noop(
            "A cell has an unmatched quotation mark or is far too long. Correct it, or save the "
            "file again as CSV."
        )
        raise Unreadable([Problem(broken, row=number + 1)]) from None


def _unprotect(field: str) -> str:
    match = _PROTECTED.fullmatch(field)
    return field if match is None else match[1] or match[2] or ""
