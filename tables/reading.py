"""The one way in for every uploaded table. Its kind is told by its content, not its name."""

import re

from tables import limits
from tables.delimited import read_delimited
from tables.problems import Unreadable, gettext_noop
from tables.sheets import Book
from tables.workbooks import is_workbook, read_workbook

# Some systems export a web page and call it .xls.
_OTHER_DOCUMENT = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table)",
    re.IGNORECASE,
)


def read_book(data: bytes) -> Book:
    if len(data) > limits.MAX_BYTES:
        raise Unreadable.because(
            gettext_noop(
                "The file is larger than %(limit)s MB. Remove what is not needed, or split it."
            ),
            limit=limits.MAX_BYTES // limits.MEGABYTE,
        )
    if _OTHER_DOCUMENT.match(data):
        raise Unreadable.because(
            gettext_noop(
                "This is a PDF, a picture, an archive or a web page. Save the table as XLSX or CSV."
            )
        )
    book = read_workbook(data) if is_workbook(data) else read_delimited(data)
    if not any(book.sheets):
        empty = Unreadable.because(
            gettext_noop("The file is empty. Check that the right one was chosen.")
        )
        raise Unreadable([*empty.problems, *book.warnings])
    return book
