"""Rows to CSV and XLSX files that Excel opens correctly, and in which text is never a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import xlsxwriter

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
EXCEL_DIGITS = 15
_FORMULA = re.compile(r"['\s]*[-=+@－＝＋＠]")
_WIDEST_COLUMN = 50


class Heading(str):
    """Text that a workbook shows in bold."""


class CodeHeading(Heading):
    """It heads a column formatted as text, where Excel keeps the leading zeros that are typed."""


Value = str | int | Decimal | date | None
Rows = Sequence[Sequence[Value]]


def write_table(sheets: Mapping[str, Rows], *, format: str) -> bytes:
    """Named sheets as a workbook, or one below the other as CSV."""
    if format == "xlsx":
        return write_xlsx(sheets)
    if format == "csv":
        return write_csv([row for rows in sheets.values() for row in [(), *rows]][1:])
    raise ValueError(f"Unknown format {format!r}")


def write_csv(rows: Iterable[Sequence[Value]]) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(map(_csv_field, row) for row in rows)
    # Without the byte-order mark, Excel reads the file in the computer's own code page.
    return output.getvalue().encode("utf-8-sig")


def write_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        shown_as = cache(lambda pattern: workbook.add_format({"num_format": pattern}))
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    if isinstance(value, str):
                        style = bold if isinstance(value, Heading) else None
                        sheet.write_string(down, across, value, style)
                    elif isinstance(value, date):
                        sheet.write_datetime(down, across, value, shown_as("yyyy-mm-dd"))
                    elif value is not None:
                        number = Decimal(value)
                        if len(number.normalize().as_tuple().digits) > EXCEL_DIGITS:
                            # As a number, Excel would round its last digits away.
                            sheet.write_string(down, across, f"{number:f}")
                        else:
                            sheet.write_number(down, across, number, shown_as(_pattern(number)))
            _fit_columns(sheet, rows, shown_as("@"))
    return output.getvalue()


def _csv_field(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)


def _pattern(number: Decimal) -> str:
    places = len(f"{number:f}".partition(".")[2])
    return "#,##0." + "0" * places if places else "#,##0"


def _fit_columns(sheet: Any, rows: Rows, as_text: Any) -> None:
    """Excel shows #### for a number or date that is wider than its column."""
    columns: dict[int, set[Value]] = {}
    # A title, alone in its row, runs on into the empty cells beside it.
    for row in rows:
        if len(row) > 1 or not all(isinstance(value, Heading) for value in row):
            for across, value in enumerate(row):
                columns.setdefault(across, set()).add(value)
    for across, values in columns.items():
        width = min(max(8, *map(_width, values)) + 3, _WIDEST_COLUMN)
        has_codes = any(isinstance(value, CodeHeading) for value in values)
        sheet.set_column(across, across, width, as_text if has_codes else None)


def _width(value: Value) -> int:
    if isinstance(value, Decimal | int):
        return len(f"{Decimal(value):,f}")
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in str(value or ""))
