"""Messages about the parts of a file that no column accounts for."""

from tables.problems import Problem, excerpt, gettext_noop
from tables.sheets import Row, column_letter


def remark(row: Row) -> Problem:
    message = gettext_noop("“%(value)s” was taken for a remark and was not read.")
    text = " ".join(str(cell) for _, cell in row.filled())
    return row.place(Problem(message, {"value": excerpt(text)}))


def unknown_column(header: Row, index: int) -> Problem:
    message = gettext_noop("This column is not known and was not read.")
    return header.place(Problem(message), excerpt(str(header[index])))


def stray_cell(row: Row, index: int) -> Problem:
    message = gettext_noop(
        "“%(value)s” stands under no heading, so the row may have shifted. Remove it, or give its "
        "column a heading."
    )
    return row.place(Problem(message, {"value": excerpt(str(row[index]))}), column_letter(index))
