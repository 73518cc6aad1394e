"""A file that is one table and nothing more, such as a member's bids or a list of ids."""

from collections.abc import Sequence

from tables.columns import Column
from tables.headings import Headings
from tables.limits import MAX_ROWS
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.reading import read_book
from tables.records import Record, Table
from tables.values import Values

_HEADINGS_TO_RECOGNISE = 2


def read_listing(
    data: bytes, columns: Sequence[Column], findings: Findings, *, max_rows: int = MAX_ROWS
) -> tuple[Table, list[Record]]:
    """The rows that could be read. The caller adds its own errors to `findings` and raises them."""
    book = read_book(data)
    for warning in book.warnings:
        findings.warn(warning)
    if sum(map(len, book.sheets)) > max_rows + 1:
        long = gettext_noop("The file has more than %(limit)s rows. Split it.")
        raise Unreadable.because(long, limit=f"{max_rows:,}")
    known = Headings(columns)
    tables = []
    for rows in book.sheets:
        headers = (
            i for i, row in enumerate(rows) if len(known.find(row)) >= _HEADINGS_TO_RECOGNISE
        )
        if (start := next(headers, None)) is not None:
            tables.append((rows[:start], rows[start], rows[start + 1 :]))
    if not tables:
        missing = gettext_noop("No header was found. The file needs a row with: %(headings)s.")
        names = ", ".join(f"{c.heading('en')} / {c.heading('zh-hans')}" for c in columns)
        raise Unreadable([Problem(missing, {"headings": names}), *book.warnings])
    if len(tables) > 1:
        second = gettext_noop("A second table starts here. Put all the rows on one sheet.")
        raise Unreadable([tables[1][1].place(Problem(second))])
    titles, header, rows = tables[0]
    table = Table(
        columns, titles=titles, header=header, rows=rows, findings=findings, bare_totals=False
    )
    findings.raise_errors()
    return table, table.read(Values(book, table.cells(), findings))
