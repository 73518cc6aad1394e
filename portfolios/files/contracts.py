"""A file's tables of contracts: which product they hold, and their rows as checked positions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from portfolios.files.bond_forms import Form, without_blank_lines
from portfolios.files.contents import Position
from portfolios.files.parties import ACCOUNT
from portfolios.files.products import PRODUCTS, Product
from portfolios.files.sections import BONDS, Section
from tables.columns import Column
from tables.headings import Heading, Headings
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.records import Record, Table
from tables.sheets import Cell, Row
from tables.values import Values

_PROGRESS_STEP = 2_000


class Contracts:
    """Faults of the headers go to `findings` at once. `extra` columns are read into `records`."""

    def __init__(
        self, sections: list[Section], findings: Findings, extra: Sequence[Column] = ()
    ) -> None:
        self._findings = findings
        self._first_header = sections[0].header
        self._tables: list[Table] = []
        self.records: list[Record] = []
        self.positions: list[Position] = []
        self._table_of: list[Table] = []
        for section in sections:
            product, table = self._open(section, extra)
            if not self._tables:
                self.product = product
            elif product is not self.product:
                other = gettext_noop(
                    "A table of another product starts here. Give each product a file of its own."
                )
                raise Unreadable([section.header.place(Problem(other))])
            self._tables.append(table)

    def cells(self) -> Iterator[tuple[Heading, Cell]]:
        for table in self._tables:
            yield from table.cells()

    def read(self, values: Values, progress: Callable[[int], None] | None) -> None:
        """Raises Unreadable if the file has any error so far."""
        for table in self._tables:
            for record in table.records(values):
                self._check(table, record)
                self.records.append(record)
                self._table_of.append(table)
                if progress and len(self.records) % _PROGRESS_STEP == 0:
                    progress(len(self.records))
        self._check_account()
        self._findings.raise_errors()
        if not self.records:
            none = gettext_noop("There are no contracts below this header. Add one row for each.")
            raise Unreadable([self._first_header.place(Problem(none))])
        self.positions = [self.product.position(record.values) for record in self.records]
        for index, key, problem in self.product.check_all(self.positions):
            self._findings.error(self._place(index, key, problem))
        self._findings.raise_errors()
        if progress:
            progress(len(self.records))

    @property
    def account(self) -> str | None:
        return next(filter(None, (r.values.get(ACCOUNT.key) for r in self.records)), None)

    def doubt(self, as_of: date | None) -> None:
        self._warn_of_repeats()
        for record in self.records:
            if assumed := self.product.assumed(record.values):
                self._findings.warn(record.row.place(assumed))
                break
        for index, key, problem in self.product.doubt(self.positions, as_of):
            self._findings.warn(self._place(index, key, problem))

    def _open(self, section: Section, extra: Sequence[Column]) -> tuple[Product, Table]:
        fields: list[tuple[Row, int]] = []
        if section.kind == BONDS:
            section, fields = self._without_form(section)
            labels = [*section.header.cells, *(row[index] for row, index in fields)]
            product = _bond_product(Row(0, labels))
        else:
            product = PRODUCTS[section.kind]
        table = Table(
            [*product.columns, ACCOUNT, *extra],
            titles=section.titles,
            header=section.header,
            rows=section.rows,
            unread=product.unread,
            findings=self._findings,
            fields=fields,
        )
        return product, table

    def _without_form(self, section: Section) -> tuple[Section, list[tuple[Row, int]]]:
        form = Form()
        body = [row for row in section.rows if row.cells != section.header.cells]
        rows = without_blank_lines([row for row in body if not form.has(row)])
        fields = form.fields(row for row in (*section.titles, *body) if form.has(row))
        terms = Headings(PRODUCTS["repo"].columns)
        for row, index in fields if rows and section.header.cells else ():
            heading = terms.match(row[index])
            is_amount = heading and heading.column.key == "end_amount"
            if is_amount and rows[0].number < row.number < rows[-1].number:
                both = gettext_noop(
                    "There are bonds both above and below the terms of this repo. Give each "
                    "portfolio a file of its own."
                )
                self._findings.error(row.place(Problem(both)))
        titles = [row for row in section.titles if not form.has(row)]
        return replace(section, titles=titles, rows=rows), fields

    def _check(self, table: Table, record: Record) -> None:
        faults = list(self.product.check(record.values))
        if not faults and table.names_currencies:
            for key, currency in self.product.currencies(record.values).items():
                if problem := table.other_currency(record, key, currency):
                    faults.append((key, problem))
        for key, problem in faults:
            # A fault in a form's field comes up again with each of its bonds.
            if (placed := table.place(problem, record, key)) not in self._findings.errors:
                self._findings.error(placed)

    def _place(self, index: int, key: str, problem: Problem) -> Problem:
        return self._table_of[index].place(problem, self.records[index], key)

    def _check_account(self) -> None:
        """House and client positions draw on different margin (Annex 5-1), so are never mixed."""
        stated = [i for i, record in enumerate(self.records) if ACCOUNT.key in record.values]
        account = self.account
        other = next((i for i in stated if self.records[i].values[ACCOUNT.key] != account), None)
        if other is not None:
            mixed = gettext_noop(
                "The account differs from that in row %(first)s. Put house and client positions in "
                "separate files."
            )
            problem = Problem(mixed, {"first": self.records[stated[0]].row.number})
            self._findings.error(self._place(other, ACCOUNT.key, problem))

    def _warn_of_repeats(self) -> None:
        """Equal contracts do occur, but so does pasting the same rows twice."""
        first_rows: dict[tuple[object, ...], Row] = {}
        for record in self.records:
            first = first_rows.setdefault(tuple(record.row.cells), record.row)
            if first is not record.row:
                repeated = gettext_noop(
                    "This row is the same as row %(first)s. Both were kept; remove one if it is a "
                    "copy."
                )
                self._findings.warn(record.row.place(Problem(repeated, {"first": first.number})))


def _bond_product(labels: Row) -> Product:
    """Each is told by columns that the others lack, so a misspelt one cannot change the product."""
    marks = {
        "repo": {"end_amount", "end_date", "days"},
        "collateral": {"pledged_face_value", "discount_rate", "collateral_value"},
    }
    for key, telling in marks.items():
        found = Headings(PRODUCTS[key].columns).find(labels).values()
        if telling & {heading.column.key for heading in found}:
            return PRODUCTS[key]
    return PRODUCTS["bond"]
