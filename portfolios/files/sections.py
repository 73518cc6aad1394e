"""Finding the sections of Annex 13 in a file, one below the other or on sheets of their own."""

import re
from dataclasses import dataclass, field

from portfolios.files import annex
from portfolios.files.bond_forms import Form
from portfolios.files.flows import FLOW_COLUMNS
from portfolios.files.products import PRODUCTS
from tables.characters import fold
from tables.headings import Headings
from tables.leftovers import remark
from tables.problems import Findings, Problem, gettext_noop
from tables.sheets import Book, Row

VALUE = "value"
DV01_ACROSS = "dv01 across"
DV01_DOWN = "dv01 down"
AS_OF = "as of"
CURVES = "curves"
CASH_FLOWS = "cash flows"
BONDS = "bonds"
_BOND_FORM = "bond form"

# Bonds, repos and collateral share a table of bonds. What stands around it tells them apart.
_CONTRACTS = {"irs": ["irs"], "fx": ["fx"], BONDS: ["bond", "repo", "collateral"]}
_HEADINGS_TO_RECOGNISE = 3
_WIDEST_TITLE = 4
_TITLE_WORDS = re.compile(
    "contractdetails|marktomarket|dv01|curve|cashflow|合约明细|盯市|曲线|现金流|^unit|^单位"
    "|^(?:portfolio|头寸组合?|组合)[0-9]+$"
)


@dataclass
class Section:
    """`kind` is one of the constants above, or "irs" or "fx"."""

    kind: str
    titles: list[Row]
    header: Row
    rows: list[Row] = field(default_factory=list)


def find_sections(book: Book, findings: Findings) -> tuple[list[Section], dict[str, Section]]:
    """The tables of contracts, and the other sections by their kind."""
    recogniser = _Recogniser()
    contracts: list[Section] = []
    sections: dict[str, Section] = {}
    for rows in filter(None, book.sheets):
        found = _split(rows, recogniser, findings)
        if not found:
            unknown = gettext_noop("This sheet has no known header and was not read.")
            findings.warn(Problem(unknown, sheet=rows[0].sheet))
        for section in found:
            name = "dv01" if section.kind in (DV01_ACROSS, DV01_DOWN) else section.kind
            if name in _CONTRACTS:
                contracts.append(section)
            if sections.setdefault(name, section) is not section and _comes_once(
                section, contracts
            ):
                again = gettext_noop(
                    "A second table of the same kind starts here. Give each portfolio a file of "
                    "its own, with each section once."
                )
                findings.error(section.header.place(Problem(again)))
    return contracts, {s.kind: s for s in sections.values() if s.kind not in _CONTRACTS}


def _comes_once(section: Section, contracts: list[Section]) -> bool:
    """FX has a table for each kind of trade. Tables of bonds that differ are of other products."""
    if section.kind == BONDS:
        return section.header.cells == contracts[0].header.cells
    return section.kind != "fx"


class _Recogniser:
    def __init__(self) -> None:
        self._contracts = {
            kind: Headings(column for key in keys for column in PRODUCTS[key].columns)
            for kind, keys in _CONTRACTS.items()
        }
        valuation = [annex.VALUE, annex.RISK, annex.DV01, annex.AS_OF, annex.TENOR]
        self._valuation = Headings(valuation)
        self._flows = Headings(FLOW_COLUMNS)
        self._form = Form()
        contracts = (column for product in PRODUCTS.values() for column in product.columns)
        self._any = Headings([*contracts, *valuation])

    def kind(self, row: Row, below: Row | None) -> str | None:
        """The kind of section that the row is the header of, if any."""
        if not self._any.find(row):
            across = below is not None and self._is_dv01_row(below, row) and not _is_title(row)
            return DV01_ACROSS if across else None
        if kind := self._contract_kind(row):
            return kind
        flows = [heading.column for heading in self._flows.find(row).values()]
        if len(flows) > 1 and flows[0] is FLOW_COLUMNS[0]:
            return CASH_FLOWS
        columns = [heading.column for heading in self._valuation.find(row).values()]
        if annex.TENOR in columns and annex.DV01 in columns:
            return DV01_DOWN
        if below is not None and self._is_dv01_row(below, row) and not _is_title(row):
            return DV01_ACROSS
        if annex.TENOR in columns:
            return CURVES
        if annex.VALUE in columns or annex.RISK in columns:
            is_title = len(row.filled()) == 1 and below and self.kind(below, None) == VALUE
            return None if is_title else VALUE
        if annex.AS_OF in columns and len(row.filled()) <= 2:
            return AS_OF
        return None

    def _contract_kind(self, row: Row) -> str | None:
        if self._form.names_a_bond(row):
            return _BOND_FORM
        found = {
            kind: {heading.column.key for heading in headings.find(row).values()}
            for kind, headings in self._contracts.items()
        }
        best = max(found, key=lambda kind: len(found[kind]))
        if len(found[best]) >= _HEADINGS_TO_RECOGNISE:
            return best
        keys = found[BONDS]
        return BONDS if "code" in keys and keys & {"face_value", "pledged_face_value"} else None

    def _is_dv01_row(self, row: Row, above: Row) -> bool:
        """It begins with DV01, and has figures or, in a blank template, a Total to stand under."""
        first = self._valuation.match(next(cell for cell in row.cells if cell != ""))
        if first is None or first.column is not annex.DV01:
            return False
        blank = fold(str(above.filled()[-1][1])) in annex.TOTAL.spellings
        return len(self._valuation.find(row)) == 1 and (len(row.filled()) > 1 or blank)


def _split(rows: list[Row], recogniser: _Recogniser, findings: Findings) -> list[Section]:
    sections: list[Section] = []
    preamble: list[Row] = []
    following: list[Row | None] = [*rows[1:], None]
    for row, below in zip(rows, following, strict=True):
        kind = recogniser.kind(row, below)
        last = sections[-1] if sections else None
        if kind == _BOND_FORM:
            titles = _take_titles(last, BONDS) if last else preamble
            sections.append(Section(BONDS, titles, Row(row.number, [], row.sheet), [row]))
        elif last is None:
            if kind is None:
                preamble.append(row)
            else:
                sections.append(Section(kind, preamble, row))
        elif kind is None or _continues(last, row):
            last.rows.append(row)
        else:
            sections.append(Section(kind, _take_titles(last, kind), row))
    for row in preamble if sections else ():
        if len(row.filled()) > _WIDEST_TITLE:
            findings.warn(remark(row))
    return sections


def _continues(section: Section, row: Row) -> bool:
    if section.kind == DV01_ACROSS and not section.rows:
        return True
    # The same header again is a new page of a printed report, unless a title announces it.
    announced = bool(section.rows) and _is_title(section.rows[-1])
    return row.cells == section.header.cells and not announced


def _take_titles(previous: Section, kind: str) -> list[Row]:
    """Remove from the end of one section the rows that announce the next, of this kind."""
    rows = previous.rows
    keep = 1 if previous.kind in (DV01_ACROSS, VALUE) else 0
    # A date may stand among the lines that head a report.
    in_heading = previous.kind == AS_OF and kind in _CONTRACTS
    titles = []
    while len(rows) > keep and (
        _is_title(rows[-1]) or (in_heading and len(rows[-1].filled()) <= _WIDEST_TITLE)
    ):
        titles.append(rows.pop())
    above_date = previous.titles if previous.kind == AS_OF else []
    return [*above_date, *reversed(titles)]


def _is_title(row: Row) -> bool:
    filled = row.filled()
    return len(filled) <= 2 and all(_TITLE_WORDS.search(fold(str(cell))) for _, cell in filled)
