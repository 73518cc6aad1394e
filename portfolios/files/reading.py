"""Portfolio and valuation files, from bytes to their contents."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

from portfolios.files.contents import PortfolioFile, Position, ValuationFile
from portfolios.files.contracts import Contracts
from portfolios.files.flows import FLOW_COLUMNS, compare_flows
from portfolios.files.fx_columns import KINDS
from portfolios.files.sections import CASH_FLOWS, Section, find_sections
from portfolios.files.valuation import read_layout
from portfolios.files.valuation_layout import ValuationLayout
from tables.columns import Column
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.reading import read_book
from tables.records import Table
from tables.sheets import Book
from tables.values import Values


def read_portfolio(data: bytes, progress: Callable[[int], None] | None = None) -> PortfolioFile:
    """The contracts in a file, with whatever it has of their valuation. Raises Unreadable.

    `progress` is told now and then how many rows have been read.
    """
    return read_contracts(data, progress=progress)[0]


def read_contracts(
    data: bytes, *, progress: Callable[[int], None] | None = None, extra: Sequence[Column] = ()
) -> tuple[PortfolioFile, list[Position]]:
    """The portfolio, and for each position the values of its row, with those of `extra`."""
    book, tables, sections, findings = _open(data)
    if not tables:
        missing = gettext_noop(
            "No header of contracts or bonds was found. The file needs a row with the headings of "
            "a template, such as “Fixed Leg”, “Currency pairs” or “Bond ID”."
        )
        raise Unreadable([Problem(missing), *book.warnings])
    contracts = Contracts(tables, findings, extra)
    flows = _flow_table(sections.get(CASH_FLOWS), findings)
    findings.raise_errors()

    is_fx = contracts.product.key == "fx"
    before = len(findings.warnings)
    layout = ValuationLayout(sections, findings, of_parts=is_fx)
    cells = chain(contracts.cells(), layout.cells(), flows.cells() if flows else ())
    values = Values(book, cells, findings)
    valuation = replace(read_layout(layout, values), warnings=findings.warnings[before:])
    stated_flows = flows.read(values) if flows else []
    contracts.read(values, progress)
    contracts.doubt(valuation.as_of)
    if flows and stated_flows:
        compare_flows(flows, stated_flows, contracts.positions, findings)

    order = list(range(len(contracts.positions)))
    if is_fx:
        # By kind, so that one table or several give the same positions.
        kinds = list(KINDS)
        order.sort(key=lambda index: kinds.index(contracts.positions[index]["kind"]))
    positions = [contracts.positions[index] for index in order]
    file = PortfolioFile(
        contracts.product.key, positions, contracts.account, valuation, findings.warnings
    )
    return file, [contracts.records[index].values for index in order]


def read_valuation(data: bytes) -> ValuationFile:
    """A file of sections II to IV of Annex 13-1, or some of them. Raises Unreadable."""
    book, tables, sections, findings = _open(data)
    if tables:
        contracts = gettext_noop("Only the valuation was read from this file, not its contracts.")
        findings.warn(tables[0].header.place(Problem(contracts)))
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


def _open(data: bytes) -> tuple[Book, list[Section], dict[str, Section], Findings]:
    book = read_book(data)
    findings = Findings()
    for warning in book.warnings:
        findings.warn(warning)
    return book, *find_sections(book, findings), findings


def _flow_table(section: Section | None, findings: Findings) -> Table | None:
    if section is None:
        return None
    return Table(
        FLOW_COLUMNS,
        titles=section.titles,
        header=section.header,
        rows=section.rows,
        findings=findings,
    )
