"""A table with one record to a row, under a header: positions, a roster, a file of bids."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from tables.characters import fold
from tables.columns import FOREIGN, PERCENT, PRICE, YUAN, Column, Term
from tables.headings import Heading, Headings
from tables.leftovers import remark, stray_cell, unknown_column
from tables.numbers import check_currency, parse_figure
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.sheets import Cell, Row, column_letter
from tables.units import foreign_unit, unit_in_title
from tables.values import NO_VALUE, Values

TOTAL = re.compile(r"(?:grand)?totals?|sum|合计|总计|总和|汇总")
SUBTOTAL = re.compile(r"subtotals?|小计")
_ROW_NUMBER = Term("No.", "序号")
_PRICE_REMARK = re.compile(
    "(?:yuan|rmb|cny|元|%|or|或|per|100|of|notional|face|value|full|price|每?百元|面值|面额|全价)*"
)
_SPLIT_NUMBER = re.compile(r"-?[0-9]{1,3},[0-9]{3}(?:\.[0-9]+)?")


@dataclass(frozen=True, slots=True)
class Record:
    row: Row
    values: dict[str, str]


def with_unit(
    heading: Heading, header: Row, titles: Sequence[Row], findings: Findings
) -> Heading | None:
    """The heading with the unit that it names itself, or failing that the nearest title names."""
    wanted = heading.column.unit
    if wanted is None:
        return heading
    unit = heading.unit
    if wanted == PRICE:
        if unit in (None, YUAN, PERCENT) and _PRICE_REMARK.fullmatch(fold(heading.remark or "")):
            return heading
        scaled = gettext_noop(
            "Prices are read in yuan or in percent, as they stand. Remove the unit from the "
            "heading, and write each price in full."
        )
        findings.error(header.place(Problem(scaled), heading.text))
        return None
    measures = "money" if wanted == FOREIGN else wanted.measures
    if unit is None and heading.remark is None:
        named = (unit_in_title(str(cell)) for row in reversed(titles) for _, cell in row.filled())
        unit = next((u for u in named if u and u.measures == measures), None)
        if unit is None and (wanted == FOREIGN or heading.column.unit_implied):
            unit = YUAN
    elif wanted == FOREIGN and heading.remark:
        unit, currency = foreign_unit(heading.remark)
        heading = replace(heading, currency=currency)
    if unit is not None and unit.measures == measures:
        return replace(heading, unit=unit)
    if measures == "money":
        # Annex 13-1 has the same notionals in millions in English and in 万元 in Chinese.
        message = gettext_noop(
            "The heading does not give a known unit for these amounts. Add (RMB), (million RMB) "
            "or (万元) to it."
        )
    elif unit is None and heading.remark is None:
        return heading
    else:
        message = gettext_noop("The heading's unit is not known. Write (%%) or (BPS).")
    findings.error(header.place(Problem(message), heading.text))
    return None


class Table:
    """A header matched against some columns, and the rows below it.

    Faults of the header go to `findings` at once. `unread` names columns to pass over in silence.
    `fields` are labels outside the table, each with a value to its right that holds for every row.
    Fields under an empty header make one record. With `bare_totals`, a last row of figures alone
    is taken for a total.
    """

    def __init__(
        self,
        columns: Sequence[Column],
        *,
        titles: Sequence[Row],
        header: Row,
        rows: Sequence[Row],
        findings: Findings,
        unread: Sequence[Term] = (),
        fields: Sequence[tuple[Row, int]] = (),
        bare_totals: bool = True,
    ) -> None:
        self._bare_totals = bare_totals
        self._header = header
        self._findings = findings
        self._headings: dict[int, Heading] = {}
        self._fields: list[tuple[Heading, Row, int]] = []
        seen = self._match_header(columns, titles, [*unread, _ROW_NUMBER])
        seen |= self._match_fields(columns, titles, fields)
        self._require([column for column in columns if column.key not in seen])
        self._indices = {heading.column.key: index for index, heading in self._headings.items()}
        self._amounts = {i: h for i, h in self._headings.items() if h.column.kind == "amount"}
        self._begins_with_a_date = 0 in self._headings and self._headings[0].column.kind == "date"
        self._unheaded = [index for index, cell in enumerate(header.cells) if cell == ""]
        # A printed report repeats its header on every page.
        self._rows = [row for row in rows if row.cells != header.cells]
        if header.cells:
            self._drop_notes()
        else:
            for row in self._rows:
                findings.warn(remark(row))
            self._rows = [header]

    def cells(self) -> Iterator[tuple[Heading, Cell]]:
        for index, heading in self._headings.items():
            for cell in {row[index] for row in self._rows}:
                yield heading, cell
        for heading, row, index in self._fields:
            yield heading, row[index]

    def place(self, problem: Problem, record: Record | None, key: str) -> Problem:
        """At the record's cell, or as near as the table has one."""
        row = record.row if record else self._header
        if key in self._indices:
            return row.place(problem, self._headings[self._indices[key]].text)
        for heading, field_row, _ in self._fields:
            if heading.column.key == key:
                return field_row.place(problem, heading.text)
        return row.place(problem)

    @cached_property
    def names_currencies(self) -> bool:
        """Whether `other_currency` could find anything."""
        return any(
            heading.currency or any(_has_affix(row[index]) for row in self._rows)
            for index, heading in self._amounts.items()
        )

    def other_currency(self, record: Record, key: str, currency: str) -> Problem | None:
        """Whether a foreign amount, or its heading, names a currency that is not its row's."""
        if not record.values.get(key):
            return None
        index = self._indices[key]
        cell, named = record.row[index], self._headings[index].currency
        texts = [f"{named} {record.values[key]}"] if named else []
        if _has_affix(cell):
            texts.append(str(cell))
        try:
            for text in texts:
                check_currency(parse_figure(text, exported=True), currency, text)
        except Unreadable as refusal:
            return refusal.problems[0]
        return None

    def read(self, values: Values) -> list[Record]:
        """The rows that could be read, after checking any totals against them."""
        return list(self.records(values))

    def records(self, values: Values) -> Iterator[Record]:
        """As `read`, one by one. Totals are checked after the last."""
        records: list[Record] = []
        totals: list[tuple[Row, slice]] = []
        subtotalled = 0
        stated = self._read_fields(values)
        if stated is None:
            return
        complete = True
        for row in self._rows:
            label = self._total_label(row)
            if label is None:
                if record := self._record(row, values, stated):
                    records.append(record)
                    yield record
                else:
                    complete = False
            elif SUBTOTAL.fullmatch(label):
                totals.append((row, slice(subtotalled, len(records))))
                subtotalled = len(records)
            else:
                totals.append((row, slice(None)))
        if complete:
            self._check_totals(totals, records, values)
            self._check_fields(stated, records)

    def _match_header(
        self, columns: Sequence[Column], titles: Sequence[Row], unread: Sequence[Term]
    ) -> set[str]:
        header, findings = self._header, self._findings
        known = Headings(columns)
        passed_over = Headings(Column("", "text", term) for term in unread)
        seen: dict[str, int] = {}
        for index, cell in header.filled():
            heading = known.match(cell)
            if heading is None:
                if not passed_over.match(cell) and cell != "#":
                    findings.warn(unknown_column(header, index))
            elif (first := seen.setdefault(heading.column.key, index)) != index:
                twice = gettext_noop(
                    "Columns %(first)s and %(second)s are headed as the same thing. Remove one."
                )
                letters = {"first": column_letter(first), "second": column_letter(index)}
                findings.error(header.place(Problem(twice, letters), heading.text))
            elif heading := with_unit(heading, header, titles, findings):
                self._headings[index] = heading
        return set(seen)

    def _match_fields(
        self, columns: Sequence[Column], titles: Sequence[Row], fields: Sequence[tuple[Row, int]]
    ) -> set[str]:
        known = Headings(columns)
        units = {heading.column: heading.unit for heading in self._headings.values()}
        seen = set()
        for row, index in fields:
            if heading := known.match(row[index]):
                seen.add(heading.column.key)
                # A total above a table is in its column's unit, unless it names another.
                if heading.remark is None and heading.unit is None:
                    heading = replace(heading, unit=units.get(heading.column))
                if heading := with_unit(heading, row, titles, self._findings):
                    self._fields.append((heading, row, index + 1))
        return seen

    def _require(self, absent: Sequence[Column]) -> None:
        for column in absent:
            if column.required:
                missing = gettext_noop(
                    "The header has no column “%(english)s” or “%(chinese)s”. Add it, or check "
                    "its spelling."
                )
                names = {"english": column.heading("en"), "chinese": column.heading("zh-hans")}
                self._findings.error(self._header.place(Problem(missing, names)))

    def _read_fields(self, values: Values) -> dict[str, str] | None:
        stated: dict[str, str] = {}
        errors_before = len(self._findings.errors)
        for heading, row, index in self._fields:
            value = values.read(heading, row, index)
            if value and stated.setdefault(heading.column.key, value) != value:
                twice = gettext_noop("This figure is given twice. Remove one of the two.")
                self._findings.error(row.place(Problem(twice), heading.text))
        return stated if len(self._findings.errors) == errors_before else None

    def _check_fields(self, stated: dict[str, str], records: list[Record]) -> None:
        """A field that is a column too is its total if it is an amount, and else must agree."""
        for heading, row, _ in self._fields:
            key = heading.column.key
            if key not in self._indices or key not in stated:
                continue
            cells = [record.values[key] for record in records]
            if heading.column.kind == "amount":
                actual = sum((Decimal(cell or 0) for cell in cells), Decimal(0))
                self._compare_total(Decimal(stated[key]), actual, row, heading)
            elif set(cells) - {stated[key]}:
                differs = gettext_noop(
                    "The table's own column says otherwise. Correct one of them."
                )
                self._findings.error(row.place(Problem(differs), heading.text))

    def _drop_notes(self) -> None:
        """Lone remarks below the table, as opposed to a last row that was cut short."""
        notes = []
        while self._rows and self._is_note(self._rows[-1]):
            notes.append(self._rows.pop())
        for row in reversed(notes):
            self._findings.warn(remark(row))

    def _is_note(self, row: Row) -> bool:
        (index, cell), *others = row.filled()
        if others or not isinstance(cell, str) or not any(map(str.isalpha, cell)):
            return False
        heading = self._headings.get(index)
        if heading is None or heading.column.kind not in ("text", "choice"):
            return True
        if heading.column.kind == "text":
            return " " in cell or "：" in cell
        choices = heading.column.choices or {}
        return not any(fold(cell) in term.spellings for term in choices.values())

    def _total_label(self, row: Row) -> str | None:
        """The row's label if it is a total, or "" for a last row of bare sums."""
        if "" not in map(row.__getitem__, self._headings):
            # In a full row, the word could be a name, unless it stands where a date should.
            return _as_total(str(row[0])) if self._begins_with_a_date and _is_word(row[0]) else None
        if label := _as_total(str(next(cell for cell in row.cells if cell != ""))):
            return label
        if not self._bare_totals or row is not self._rows[-1]:
            return None
        kinds = {self._headings[i].column.kind for i, _ in row.filled() if i in self._headings}
        bare = "amount" in kinds and kinds <= {"amount", "number"}
        labelled = any(h.column.kind not in ("amount", "number") for h in self._headings.values())
        return "" if bare and labelled else None

    def _record(self, row: Row, values: Values, stated: dict[str, str]) -> Record | None:
        if not self._fits_header(row):
            return None
        read = {}
        for index, heading in self._headings.items():
            if (value := values.read(heading, row, index)) is not None:
                read[heading.column.key] = value
        if len(read) < len(self._headings):
            return None
        return Record(row, stated | read if stated else read)

    def _fits_header(self, row: Row) -> bool:
        width = len(self._header.cells)
        for index, heading in self._amounts.items():
            # An unquoted 1,000 pushes its zeros into the next column, where they may pass.
            pair = f"{row[index]},{row[index + 1]}"
            if _SPLIT_NUMBER.fullmatch(pair) and (len(row.cells) > width or ",0" in pair):
                split = gettext_noop(
                    "“%(value)s” seems to be one number split over two cells. Remove its comma, "
                    "or put it in quotation marks."
                )
                self._findings.error(row.place(Problem(split, {"value": pair}), heading.text))
                return False
        for index in (*self._unheaded, *range(width, len(row.cells))):
            # Left of the first heading stand the row numbers that some programs add.
            if row[index] != "" and index > min(self._headings, default=0):
                self._findings.error(stray_cell(row, index))
                return False
        return True

    def _check_totals(
        self, totals: list[tuple[Row, slice]], records: list[Record], values: Values
    ) -> None:
        for index, heading in self._amounts.items():
            running = [Decimal(0)]
            for record in records if totals else ():
                running.append(running[-1] + Decimal(record.values[heading.column.key] or 0))
            for row, span in totals:
                stated = None if row[index] in NO_VALUE else values.read(heading, row, index)
                start, stop, _ = span.indices(len(records))
                actual = running[stop] - running[start]
                if stated:
                    self._compare_total(Decimal(stated), actual, row, heading)

    def _compare_total(self, stated: Decimal, actual: Decimal, row: Row, heading: Heading) -> None:
        if stated == actual:
            return
        if heading.column.unit == FOREIGN:
            differs = gettext_noop(
                "The total is %(stated)s, but the rows add up to %(actual)s. Look for a missing or "
                "changed row, or correct the total."
            )
        else:
            differs = gettext_noop(
                "The total is %(stated)s yuan, but the rows add up to %(actual)s yuan. "
                "Look for a missing or changed row, or correct the total."
            )
        sums = {"stated": f"{stated:,.2f}", "actual": f"{actual:,.2f}"}
        self._findings.error(row.place(Problem(differs, sums), heading.text))


def _as_total(text: str) -> str | None:
    label = fold(re.split("[(（:：]", text)[0])
    return label if TOTAL.fullmatch(label) or SUBTOTAL.fullmatch(label) else None


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()


def _has_affix(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not (cell[0].isdigit() and cell[-1].isdigit())
