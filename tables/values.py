"""One cell to the normalised string that its column stores."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from tables import numbers
from tables.characters import plain
from tables.columns import BASIS_POINTS, FOREIGN, PERCENT, PRICE, WAN, Column
from tables.headings import Heading
from tables.notation import Notation
from tables.problems import Findings, Problem, Unreadable, excerpt, gettext_noop
from tables.sheets import Book, Cell, Percentage, Row

MAX_PLACES = 10
RATE_LIMIT = 100
NO_VALUE = frozenset(["", "-", "--", "–", "—", "－"])

_FORMULA_ERRORS = frozenset(
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"]
)
_RATE_SUFFIX = re.compile(r" ?(?:(%)|bps?)(?=\)?$)", re.IGNORECASE)


class Values:
    """Reads the cells of one file, reporting to `findings` those that it cannot."""

    def __init__(
        self, book: Book, cells: Iterable[tuple[Heading, Cell]], findings: Findings
    ) -> None:
        """`cells` are all that will be read. They show how the file writes numbers and dates."""
        texts: dict[Column, set[str]] = defaultdict(set)
        for heading, cell in cells:
            if isinstance(cell, str):
                texts[heading.column].add(cell)
        self._notation = Notation(
            number_texts=(
                (column.key, text if text[-1:].isdigit() else _RATE_SUFFIX.sub("", plain(text)))
                for column in texts
                if column.kind in ("amount", "number")
                for text in texts[column]
            ),
            date_texts=(text for c in texts if c.kind == "date" for text in texts[c]),
            delimiter=book.delimiter,
        )
        self._code_page = book.code_page
        self._known: dict[Heading, dict[Cell, str]] = defaultdict(dict)
        self.findings = findings

    def read(self, heading: Heading, row: Row, index: int) -> str | None:
        cell, known, column = row[index], self._known[heading], heading.column
        if (value := known.get(cell)) is not None:
            return value
        unscaled = column.kind == "amount" and heading.unit and not heading.unit.power
        if unscaled and (value := self._notation.ordinary_amount(cell)) and column.unit != WAN:
            return value
        try:
            value = known[cell] = self._normalise(heading, cell)
        except Unreadable as refusal:
            self.findings.error(row.place(refusal.problems[0], heading.text))
            return None
        if column.kind == "text":
            self._doubt_code_page(value, row, heading)
        return value

    def _normalise(self, heading: Heading, cell: Cell) -> str:
        column = heading.column
        if cell in _FORMULA_ERRORS:
            raise Unreadable.because(
                gettext_noop(
                    "The cell holds a formula that failed or was never calculated. Enter its value."
                )
            )
        if cell in NO_VALUE:
            if column.blank is None:
                raise Unreadable.because(
                    gettext_noop("The cell is empty or holds a formula's error. Enter its value.")
                )
            return column.blank
        if column.kind == "date":
            return self._notation.date(cell).isoformat()
        if column.kind == "amount":
            amount = self._amount(cell, heading)
            if column.unit == WAN and amount % 10**WAN.power:
                raise Unreadable.because(
                    gettext_noop(
                        "“%(value)s” is not a whole number of 10,000 yuan. Check the figure and "
                        "the unit in the heading."
                    ),
                    value=excerpt(str(cell)),
                )
            return f"{amount:f}"
        if column.kind == "number":
            return _with_places(self._number(cell, heading), column.places, cell)
        return column.normalise(unicodedata.normalize("NFC", str(cell)))

    def _amount(self, cell: Cell, heading: Heading) -> Decimal:
        power = heading.unit.power if heading.unit else 0
        if isinstance(cell, Decimal):
            return numbers.to_fen(cell.scaleb(power), str(cell))
        figure = _figure(cell, str(cell))
        if heading.column.unit != FOREIGN:
            numbers.check_currency(figure, "CNY", str(cell))
        if figure.power is not None:
            if power not in (0, figure.power):
                raise numbers.other_unit(str(cell))
            power = figure.power
        amount = self._notation.amount(figure, str(cell), heading.column.key)
        return numbers.to_fen(amount.scaleb(power), str(cell))

    def _number(self, cell: Cell, heading: Heading) -> Decimal:
        own_unit = None
        if isinstance(cell, Percentage):
            number, own_unit = cell.shown, PERCENT
        elif isinstance(cell, Decimal):
            number = cell
        else:
            text = plain(str(cell))
            if suffix := _RATE_SUFFIX.search(text):
                own_unit = PERCENT if suffix[1] else BASIS_POINTS
            figure = _figure(cell, _RATE_SUFFIX.sub("", text))
            if figure.currencies or figure.power is not None:
                raise numbers.other_unit(str(cell))
            number = self._notation.number(figure, str(cell))
        target, unit = heading.column.unit, own_unit or heading.unit
        if target in (None, PRICE):
            if own_unit and (target, own_unit) != (PRICE, PERCENT):
                raise numbers.other_unit(str(cell))
            if abs(number) >= numbers.MONEY_LIMIT:
                raise numbers.too_large(str(cell))
            return number
        assert target
        # With no unit in sight, 0.0276 may be a fraction and a spread of 5 may be anything.
        if unit is None and number and (target != PERCENT or abs(number) < 1):
            raise Unreadable.because(
                gettext_noop(
                    "The unit of “%(value)s” is not given. Add (%%) or (BPS) to the heading."
                ),
                value=excerpt(str(cell)),
            )
        percent = number.scaleb((unit or target).power)
        if abs(percent) > RATE_LIMIT:
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” makes a rate above 100 percent. Check the figure and the "
                    "unit in the heading."
                ),
                value=excerpt(str(cell)),
            )
        return percent.scaleb(-target.power)

    def _doubt_code_page(self, text: str, row: Row, heading: Heading) -> None:
        """Only free text can come out wrong unnoticed when the code page was misjudged."""
        if self._code_page and not text.isascii():
            inferred = gettext_noop(
                "“%(value)s” was read in the %(encoding)s encoding. If it looks wrong, save the "
                "file as XLSX or as CSV UTF-8."
            )
            params = {"value": excerpt(text), "encoding": self._code_page}
            self.findings.warn(row.place(Problem(inferred, params), heading.text))
            self._code_page = None


def _figure(cell: Cell, text: str) -> numbers.Figure:
    if isinstance(cell, date):
        raise Unreadable.because(
            gettext_noop(
                "The cell holds the date %(value)s where a number belongs. Format it as a number "
                "and enter it again."
            ),
            value=str(cell),
        )
    return numbers.parse_figure(text, exported=True)


def _with_places(number: Decimal, places: int, cell: Cell) -> str:
    whole, _, decimals = f"{number or 0:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places, "0")
    if len(decimals) > MAX_PLACES:
        raise numbers.too_fine(str(cell), MAX_PLACES)
    return f"{whole}.{decimals}" if decimals else whole
