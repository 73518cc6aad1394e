"""The forms of Annex 13-3, in which a label stands left of its value, around a table or alone."""

import re
from collections.abc import Iterable, Sequence

from portfolios.files import bonds
from portfolios.files.repos import REPO_FILE_COLUMNS
from tables.columns import Column, Term
from tables.headings import Headings
from tables.sheets import Row

# The notice's own particulars. A round takes them from staff, not from the file.
_OTHER_LABELS = (
    "Auction Type|Auction Type: Bond Auction|Auction Type: Portfolio Auction|Basic Information"
    "|Name of notification|Auction method|Auction start date|Auction start time|Auction end date"
    "|Auction end time|Settlement method|CCP service related|Reminding information"
    "|Relevant business contract|Object of Auction|Issuer ID|Issuer Full Name|Issue Date"
    "|Scope of Circulation|Remaining volume in custody|Remaining notional per 100 yuan"
    "|Auction number and price information|Minimum single bidding volume|Basic bidding unit"
    "|Reserve price|Bidding price|Bid variation|Limit of the number of bids per bidder"
    "|Other Information|Other infomation|Remarks|1 bond portfolio|2 trading position portfolio"
    "|3 other portfolio|Portfolio details"
)
_OTHER = Column("other", "text", Term("Remarks", "备注", tuple(_OTHER_LABELS.split("|"))))


class Form:
    """Tells the rows of a form from those of its table."""

    def __init__(self) -> None:
        self._labels = Headings([*bonds.BOND_COLUMNS, *REPO_FILE_COLUMNS, _OTHER])

    def has(self, row: Row) -> bool:
        first = next(cell for cell in row.cells if cell != "")
        return self._labels.match(first) is not None

    def names_a_bond(self, row: Row) -> bool:
        index, label = row.filled()[0]
        heading = self._labels.match(label)
        is_code = heading is not None and heading.column.key == bonds.CODE.key
        # A code is one word with a digit in it, as no heading is.
        return is_code and re.fullmatch(r"[!-'*-~]*[0-9][!-'*-~]*", str(row[index + 1])) is not None

    def fields(self, rows: Iterable[Row]) -> list[tuple[Row, int]]:
        """Where the labels are that have a value beside them."""
        found = []
        for row in rows:
            labels = self._labels.find(row)
            found += [
                (row, index)
                for index, heading in labels.items()
                if heading.column is not _OTHER and row[index + 1] != "" and index + 1 not in labels
            ]
        return found


def without_blank_lines(rows: Sequence[Row]) -> list[Row]:
    """The form numbers its lines in advance."""
    return [
        row
        for row in rows
        if any(row.cells[1:]) or not (str(row[0]).isdigit() and len(str(row[0])) <= 2)
    ]
