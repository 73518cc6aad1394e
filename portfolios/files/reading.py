"""Portfolio and valuation files, from bytes to their contents."""

from dataclasses import replace
from itertools import chain

from portfolios.files.contents import PortfolioFile, ValuationFile
from portfolios.files.products import ACCOUNT, PRODUCTS, Product
from portfolios.files.sections import Section, find_sections
from portfolios.files.valuation import read_layout
from portfolios.files.valuation_layout import ValuationLayout
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.reading import read_book
from tables.records import Record, Table
from tables.sheets import Book
from tables.values import Values


def read_portfolio(data: bytes) -> PortfolioFile:
    """The contracts in a file, with whatever it has of their valuation. Raises Unreadable."""
    book, sections, findings = _open(data)
    product = _product(sections)
    if product is None:
        missing = gettext_noop(
            "No header of interest rate swap contracts was found. The file needs a row with the "
            "headings of the template, such as “Fixed Leg” or “固息支付方”."
        )
        raise Unreadable([Problem(missing), *book.warnings])
    section = sections[product.key]
    table = Table(
        [*product.columns, ACCOUNT],
        titles=section.titles,
        header=section.header,
        rows=section.rows,
        unread=product.unread,
        findings=findings,
    )
    findings.raise_errors()

    before = len(findings.warnings)
    layout = ValuationLayout(sections, findings)
    values = Values(book, chain(table.cells(), layout.cells()), findings)
    valuation = replace(read_layout(layout, values), warnings=findings.warnings[before:])
    records = table.read(values)
    for record in records:
        for key, problem in product.check(record.values):
            findings.error(table.place(problem, record, key))
    account = _account(records, table, findings)
    findings.raise_errors()
    if not records:
        none = gettext_noop("There are no contracts below this header. Add one row for each.")
        raise Unreadable([section.header.place(Problem(none))])

    positions = [{c.key: record.values[c.key] for c in product.columns} for record in records]
    _warn_of_repeats(records, findings)
    for index, key, problem in product.doubt(positions, valuation.as_of):
        findings.warn(table.place(problem, records[index], key))
    return PortfolioFile(product.key, positions, account, valuation, findings.warnings)


def read_valuation(data: bytes) -> ValuationFile:
    """A file of sections II to IV of Annex 13-1, or some of them. Raises Unreadable."""
    book, sections, findings = _open(data)
    if product := _product(sections):
        contracts = gettext_noop("Only the valuation was read from this file, not its contracts.")
        findings.warn(sections[product.key].header.place(Problem(contracts)))
    layout = ValuationLayout(sections, findings)
    valuation = read_layout(layout, Values(book, layout.cells(), findings))
    findings.raise_errors()
    if replace(valuation, as_of=None) == ValuationFile():
        raise Unreadable.because(
            gettext_noop(
                "No mark-to-market value, risk exposure, DV01 or curve was found. Lay the file "
                "out like sections II to IV of the template."
            )
        )
    return replace(valuation, warnings=findings.warnings)


def _open(data: bytes) -> tuple[Book, dict[str, Section], Findings]:
    book = read_book(data)
    findings = Findings()
    for warning in book.warnings:
        findings.warn(warning)
    return book, find_sections(book, findings), findings


def _product(sections: dict[str, Section]) -> Product | None:
    return next((product for product in PRODUCTS if product.key in sections), None)


def _account(records: list[Record], table: Table, findings: Findings) -> str | None:
    """House and client positions draw on different margin (Annex 5-1), so are never mixed."""
    account = records[0].values.get(ACCOUNT.key) if records else None
    other = next((r for r in records if r.values.get(ACCOUNT.key) != account), None)
    if other is not None:
        mixed = gettext_noop(
            "The account differs from that in row %(first)s. Put house and client positions in "
            "separate files."
        )
        problem = Problem(mixed, {"first": records[0].row.number})
        findings.error(table.place(problem, other, ACCOUNT.key))
    return account


def _warn_of_repeats(records: list[Record], findings: Findings) -> None:
    """Equal contracts do occur, but so does pasting the same rows twice."""
    first_rows: dict[tuple[object, ...], int] = {}
    for record in records:
        first = first_rows.setdefault(tuple(record.row.cells), record.row.number)
        if first != record.row.number:
            repeated = gettext_noop(
                "This row is the same as row %(first)s. Both were kept; remove one if it is a copy."
            )
            findings.warn(record.row.place(Problem(repeated, {"first": first})))
