"""Where a file has each figure of sections II to IV of Annex 13-1.

Locating is apart from reading because the file's notation is learnt from all its cells first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from portfolios.files import annex
from portfolios.files.sections import AS_OF, CURVES, DV01_ACROSS, DV01_DOWN, VALUE, Section
from portfolios.files.tenors import parse_tenor
from tables.characters import fold
from tables.columns import PERCENT, Column
from tables.headings import Heading, Headings
from tables.leftovers import remark, stray_cell, unknown_column
from tables.problems import Findings, Problem, excerpt, gettext_noop
from tables.records import TOTAL, with_unit
from tables.sheets import Cell, Row, column_letter
from tables.units import unit_in_title
from tables.values import NO_VALUE, Values


@dataclass(frozen=True)
class Spot:
    """A cell, and the heading that says how to read it."""

    heading: Heading
    row: Row
    index: int

    def read(self, values: Values) -> str | None:
        return values.read(self.heading, self.row, self.index)

    def place(self, problem: Problem) -> Problem:
        return self.row.place(problem, self.heading.text)


Series = list[tuple[Spot, Spot]]


class ValuationLayout:
    """`single` has the value, risk, date and DV01 total; a series pairs tenors with figures."""

    def __init__(
        self, sections: dict[str, Section], findings: Findings, *, of_parts: bool = False
    ) -> None:
        """With `of_parts`, the file may value parts of its portfolio, as Annex 13-2 does."""
        self._of_parts = of_parts
        self.single: dict[str, Spot] = {}
        self.dv01: Series = []
        self.curves: list[tuple[Spot, Series]] = []
        self._findings = findings
        self._spots: list[Spot] = []
        locators = {
            VALUE: self._locate_value,
            DV01_ACROSS: self._locate_dv01_across,
            DV01_DOWN: self._locate_dv01_down,
            AS_OF: self._locate_date,
            CURVES: self._locate_curves,
        }
        for kind, section in sections.items():
            if kind in locators:
                locators[kind](section)

    def cells(self) -> Iterator[tuple[Heading, Cell]]:
        return ((spot.heading, spot.row[spot.index]) for spot in self._spots)

    def _locate_value(self, section: Section) -> None:
        header, rows = section.header, self._without_remarks(section.rows, keep=1)
        if len(rows) > 1 and self._of_parts:
            several = gettext_noop(
                "The file values several portfolios, but its contracts were read as one. Enter "
                "the value and risk of the whole, or give each portfolio a file of its own."
            )
            self._findings.warn(rows[1].place(Problem(several)))
            return
        if len(rows) != 1:
            one = gettext_noop(
                "Value and risk need exactly one row below their headings. Give each portfolio a "
                "file of its own."
            )
            self._findings.error((rows[1] if rows else header).place(Problem(one)))
            return
        headings = Headings([annex.VALUE, annex.RISK]).find(header)
        self._refuse_strays(rows[0], header, after=min(headings))
        for index, _ in header.filled():
            if index > min(headings) and index not in headings:
                self._findings.warn(unknown_column(header, index))
        for index, found in headings.items():
            if rows[0][index] not in NO_VALUE and (heading := self._with_unit(found, section)):
                self._set(heading.column.key, self._spot(heading, rows[0], index))

    def _locate_dv01_across(self, section: Section) -> None:
        header, row = section.header, section.rows[0]
        self._pass_over(section.rows[1:])
        (start, label), *figures = row.filled()
        found = Headings([annex.DV01]).match(label)
        if not (figures and found and (heading := self._with_unit(found, section, row))):
            return
        self._refuse_strays(row, header, after=start)
        for index, tenor in header.filled():
            if index > start:
                bucket = replace(heading, text=excerpt(str(tenor)))
                self._add_bucket(header, index, bucket, row, index)

    def _locate_dv01_down(self, section: Section) -> None:
        found = Headings([annex.TENOR, annex.DV01]).find(section.header)
        columns = {heading.column: index for index, heading in found.items()}
        tenors, amounts = columns[annex.TENOR], columns[annex.DV01]
        if heading := self._with_unit(found[amounts], section):
            for row in self._without_remarks(section.rows):
                self._refuse_strays(row, section.header, after=min(found))
                self._add_bucket(row, tenors, heading, row, amounts)

    def _add_bucket(self, labels: Row, label: int, heading: Heading, row: Row, index: int) -> None:
        if row[index] in NO_VALUE:
            return
        amount = self._spot(heading, row, index)
        if TOTAL.fullmatch(fold(str(labels[label]))):
            self._set("total", amount)
        else:
            self.dv01.append((self._lettered(annex.TENOR, labels, label), amount))

    def _locate_date(self, section: Section) -> None:
        self._pass_over(section.rows)
        header = section.header
        index, heading = next(iter(Headings([annex.AS_OF]).find(header).items()))
        beside = next((i for i, _ in header.filled() if i > index), None)
        # The annex prints XXXX/XX/XX for a date yet to be filled in.
        if beside is not None and fold(str(header[beside])).strip("x"):
            self._set("as_of", self._spot(heading, header, beside))

    def _locate_curves(self, section: Section) -> None:
        """Each Tenor column serves the curves to its right, up to the next one."""
        header, rows = section.header, self._without_remarks(section.rows)
        tenor_columns = Headings([annex.TENOR]).find(header)
        for row in rows:
            self._refuse_strays(row, header, after=-1)
        tenors = None
        for index, name in header.filled():
            if index in tenor_columns:
                tenors = index
            elif tenors is not None:
                # The annex gives its curves no unit. Like its fixed rates, they are in percent.
                found = Heading(annex.RATE, excerpt(str(name)), unit_in_title(str(name)))
                if heading := self._with_unit(found, section):
                    heading = replace(heading, unit=heading.unit or PERCENT)
                    points = [
                        (self._lettered(annex.TENOR, row, tenors), self._spot(heading, row, index))
                        for row in rows
                        if row[index] not in NO_VALUE
                    ]
                    if points:
                        name_spot = self._lettered(annex.CURVE_NAME, header, index)
                        self.curves.append((name_spot, points))

    def _with_unit(
        self, heading: Heading, section: Section, row: Row | None = None
    ) -> Heading | None:
        return with_unit(heading, row or section.header, section.titles, self._findings)

    def _spot(self, heading: Heading, row: Row, index: int) -> Spot:
        self._spots.append(Spot(heading, row, index))
        return self._spots[-1]

    def _lettered(self, column: Column, row: Row, index: int) -> Spot:
        return self._spot(Heading(column, column_letter(index)), row, index)

    def _set(self, key: str, spot: Spot) -> None:
        if self.single.setdefault(key, spot) is not spot:
            twice = gettext_noop("This figure is given twice. Remove one of the two.")
            self._findings.error(spot.place(Problem(twice)))

    def _without_remarks(self, rows: list[Row], keep: int = 0) -> list[Row]:
        end = len(rows)
        while end > keep and _is_remark(rows[end - 1]):
            end -= 1
        self._pass_over(rows[end:])
        return rows[:end]

    def _pass_over(self, rows: list[Row]) -> None:
        for row in rows:
            if len(row.filled()) == 1:
                self._findings.warn(remark(row))
            else:
                lost = gettext_noop(
                    "This row belongs to no table. Check the headings above it against the "
                    "template, or remove it."
                )
                self._findings.error(row.place(Problem(lost)))

    def _refuse_strays(self, row: Row, header: Row, *, after: int) -> None:
        for index, _ in row.filled():
            if index > after and header[index] == "":
                self._findings.error(stray_cell(row, index))


def _is_remark(row: Row) -> bool:
    (_, cell), *others = row.filled()
    text = str(cell)
    return not others and any(map(str.isalpha, text)) and parse_tenor(text) is None
