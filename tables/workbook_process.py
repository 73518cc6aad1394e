"""The child process that opens a workbook: its bytes in, one line of JSON per sheet and row out.

Calamine allocates a sheet's whole rectangle at once, and aborts the process if it cannot. One
stray value far from the table can ask for gigabytes, so it does not run inside the web server.
"""

import contextlib
import io
import json
import resource
import sys
import zipfile
from datetime import date, datetime

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tables import limits
from tables.cell_formats import FORMULA, PERCENT, telling_formats

TEXT, NUMBER, PERCENTAGE, DATE = "tnpd"
TOO_MANY_SHEETS, TOO_MANY_CELLS = 3, 4


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # macOS does not accept this limit.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (limits.MAX_WORKBOOK_MEMORY,) * 2)
    data = sys.stdin.buffer.read()
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(workbook.sheet_names) > limits.MAX_SHEETS:
        sys.exit(TOO_MANY_SHEETS)
    rows = cells = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        print(json.dumps({"name": about.name, "hidden": hidden}))
        if hidden:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        rows, cells = rows + height, cells + height * width
        if rows > limits.MAX_ROWS or width > limits.MAX_COLUMNS or cells > limits.MAX_CELLS:
            sys.exit(TOO_MANY_CELLS)
        formats = telling_formats(archive, about.name) if archive else {}
        for down, row in enumerate(sheet.to_python(skip_empty_area=False)):
            tagged = [
                _tag(cell, formats.get((down, across), "")) for across, cell in enumerate(row)
            ]
            print(json.dumps(tagged))


def _tag(cell: object, shown_as: str) -> str:
    if shown_as.startswith(FORMULA):
        if cell == "":
            return TEXT + "#VALUE!"
        shown_as = shown_as.removeprefix(FORMULA)
    if isinstance(cell, datetime):
        cell = cell.date()
    if isinstance(cell, date):
        return DATE + cell.isoformat()
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        # Excel shows 15 digits, which hides the binary noise of a formula. Larger amounts need
        # every stored digit to reach the fen.
        digits = f"{cell:.15g}" if abs(cell) < 1e13 else repr(cell)
        if shown_as == PERCENT:
            return PERCENTAGE + digits
        if digits.isdigit() and len(digits) < len(shown_as):
            return TEXT + digits.zfill(len(shown_as))
        return NUMBER + digits
    # Enough to be refused as too long, without passing a huge shared string on for every cell.
    return TEXT + str(cell)[: limits.MAX_CELL_LENGTH + 1]


if __name__ == "__main__":
    main()
