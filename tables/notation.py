"""How one file writes its numbers and dates, learnt from the cells that leave no doubt."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal

from tables import dates, numbers
from tables.numbers import COMMA, POINT, Figure
from tables.problems import Unreadable, excerpt, gettext_noop
from tables.sheets import Cell

# Most amounts in a large file. They need no taking apart.
_TO_THE_FEN = re.compile(r"-?[1-9](?:[0-9]{0,14}|[0-9]{0,2}(?:,[0-9]{3}){1,4})\.[0-9]{2}")


class Notation:
    """1,000 is a thousand beside 2.7600, and 03/04/2015 is in April beside 21/01/2015."""

    def __init__(
        self,
        *,
        number_texts: Iterable[tuple[str, str]],
        date_texts: Iterable[str],
        delimiter: str | None,
    ) -> None:
        """Each number comes after the key of its column."""
        self._settled_columns: set[str] = set()
        marks: Counter[str] = Counter()
        for key, text in number_texts:
            if _TO_THE_FEN.fullmatch(text):
                marks[POINT] += 1
                self._settled_columns.add(key)
                continue
            with suppress(Unreadable):
                readings = numbers.parse_figure(text, exported=True).readings
                if len(readings) == 1:
                    marks[next(iter(readings))] += 1
                    self._settled_columns.add(key)
        self._usual_mark = COMMA if marks[COMMA] > marks[POINT] else POINT
        # A comma between cells speaks for decimal points, as any number that has one does.
        shown = set(marks) | ({POINT} if delimiter == "," else set())
        self._certain_mark = shown.pop() if len(shown) == 1 else None

        self._orders = set(dates.ORDERS)
        for text in date_texts:
            with suppress(Unreadable):
                self._orders &= dates.date_readings(text).keys()

    def number(self, figure: Figure, text: str) -> Decimal:
        if len(set(figure.readings.values())) > 1:
            if self._certain_mark is None:
                raise numbers.ambiguous_mark(text)
            return figure.readings[self._certain_mark]
        if self._usual_mark not in figure.readings:
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” does not fit the other numbers in the file, which have "
                    "“%(mark)s” before their decimals. Write all numbers the same way."
                ),
                value=excerpt(text),
                mark=self._usual_mark,
            )
        return figure.readings[self._usual_mark]

    def ordinary_amount(self, cell: Cell) -> str | None:
        """The normal form of an amount such as -1,234.50, in a file that has decimal points."""
        if self._usual_mark == POINT and isinstance(cell, str) and _TO_THE_FEN.fullmatch(cell):
            return cell.replace(COMMA, "")
        return None

    def amount(self, figure: Figure, text: str, key: str) -> Decimal:
        """Money seldom has three decimals, so only its own column can show that it does."""
        number = self.number(figure, text)
        if key not in self._settled_columns and abs(number) < max(
            map(abs, figure.readings.values())
        ):
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” looks like thousands, but elsewhere in the file its separator "
                    "marks decimals. Remove the separator, or add a 0 if decimals are meant."
                ),
                value=excerpt(text),
            )
        return number

    def date(self, cell: Cell) -> date:
        if isinstance(cell, date):
            if not dates.FIRST_YEAR <= cell.year <= dates.LAST_YEAR:
                raise dates.not_a_date(str(cell))
            return cell
        readings = dates.date_readings(str(cell))
        if not self._orders and readings.keys() != dates.ORDERS:
            raise Unreadable.because(
                gettext_noop(
                    "The dates in this file put day and month in different orders. Write "
                    "“%(value)s” as year, month and day, such as 2015-01-21."
                ),
                value=excerpt(str(cell)),
            )
        first, *others = sorted(
            {readings[order] for order in self._orders & readings.keys() or readings}
        )
        if others:
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” could be %(first)s or %(second)s. Write dates as year, month "
                    "and day, such as 2015-01-21."
                ),
                value=excerpt(str(cell)),
                first=first.isoformat(),
                second=others[0].isoformat(),
            )
        return first
