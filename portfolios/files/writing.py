"""A portfolio as bidders download it, in the sections of Annex 13."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from portfolios.files import annex
from portfolios.files.contents import PortfolioFile, Position, ValuationFile
from portfolios.files.flows import cash_flows
from portfolios.files.fx_columns import VALUE_DATE
from portfolios.files.parties import ACCOUNT
from portfolios.files.products import position_tables
from portfolios.files.swaps import TIME_TO_MATURITY
from tables.codes import Code
from tables.columns import WAN, Column, Term
from tables.writing import CodeHeading, Heading, Rows, Value, write_table

LANGUAGES = ("en", "zh-hans")


def write_portfolio(file: PortfolioFile, *, language: str, format: str) -> bytes:
    if language not in LANGUAGES:
        raise ValueError(f"Unknown language {language!r}")
    sections = _sections(file, language)
    sheets: dict[str, Rows] = {}
    for numeral, (title, tables) in zip(annex.NUMERALS, sections.items(), strict=False):
        heading = Heading(numeral.in_language(language) + title.in_language(language))
        for name, rows in tables.items():
            sheets[name.in_language(language)] = [[heading], *rows]
    return write_table(sheets, format=format)


def contract_rows(
    columns: Sequence[Column], positions: Sequence[Position], language: str
) -> list[list[Value]]:
    """A header, and a row for each position."""
    header: list[Value] = [
        (CodeHeading if isinstance(c, Code) else Heading)(c.heading(language)) for c in columns
    ]
    return [header, *([_cell(c, row[c.key], language) for c in columns] for row in positions)]


def _sections(file: PortfolioFile, language: str) -> dict[Term, dict[Term, Rows]]:
    """Under each section's title, its sheets by name. Only swaps have sections that stay empty."""
    valuation, is_irs = file.valuation, file.product == "irs"
    sections: dict[Term, dict[Term, Rows]] = {}
    if file.product == "fx":
        sections[annex.FLOWS_TITLE] = {Term("Cash flows", "现金流"): _flows(file, language)}
    sections[annex.CONTRACTS_TITLE] = _contracts(file, language)
    value = _value(valuation, language)
    if not (is_irs or valuation.curves):
        value = [*value, [_heading(Term("Valuation date", "估值日"), language), valuation.as_of]]
    sections[annex.VALUE_TITLE] = {Term("Value and risk", "盯市价值和风险敞口"): value}
    if is_irs or valuation.dv01:
        sections[annex.DV01_TITLE] = {Term("DV01", "DV01"): _dv01(valuation, language)}
    if is_irs or valuation.curves:
        sections[annex.CURVES_TITLE] = {Term("Curves", "曲线信息"): _curves(valuation, language)}
    return sections


def _flows(file: PortfolioFile, language: str) -> Rows:
    flows = cash_flows(file.positions)
    currencies = map(Heading, next(iter(flows.values()), {}))
    rows: list[list[Value]] = [[day, *amounts.values()] for day, amounts in flows.items()]
    return [[_heading(VALUE_DATE.name, language), *currencies], *rows]


def _contracts(file: PortfolioFile, language: str) -> dict[Term, Rows]:
    sheets: dict[Term, Rows] = {}
    for title, columns, positions in position_tables(file.product, file.positions):
        header, *rows = table = contract_rows(columns, positions, language)
        if file.product == "irs":
            header.append(_heading(TIME_TO_MATURITY, language))
            for row, position in zip(rows, positions, strict=True):
                row.append(_years_left(position, file.valuation.as_of))
        if file.account:
            header.append(Heading(ACCOUNT.heading(language)))
            for row in rows:
                row.append(ACCOUNT.show(file.account, language))
        sheets[title] = table
    return sheets


def _cell(column: Column, value: str, language: str) -> Value:
    if not value:
        return None
    if column.kind == "date":
        return date.fromisoformat(value)
    if column.unit == WAN:
        return int(Decimal(value).scaleb(-WAN.power))
    if column.kind in ("amount", "number"):
        return Decimal(value)
    return column.show(value, language)


def _years_left(position: dict[str, str], as_of: date | None) -> Decimal | None:
    if as_of is None:
        return None
    days = (date.fromisoformat(position["maturity_date"]) - as_of).days
    return round(Decimal(days) / 365, 2) if days >= 0 else None


def _value(valuation: ValuationFile, language: str) -> Rows:
    return [
        [None, _heading(annex.VALUE.name, language), _heading(annex.RISK.name, language)],
        [_heading(annex.PORTFOLIO, language), valuation.value, valuation.risk],
    ]


def _dv01(valuation: ValuationFile, language: str) -> Rows:
    tenors = [Heading(bucket["tenor"]) for bucket in valuation.dv01]
    amounts = [Decimal(bucket["amount"]) for bucket in valuation.dv01]
    return [
        [None, *tenors, _heading(annex.TOTAL, language)],
        [_heading(annex.DV01.name, language), *amounts, sum(amounts) if amounts else None],
    ]


def _curves(valuation: ValuationFile, language: str) -> Rows:
    columns: list[list[Value]] = []
    for curve in valuation.curves:
        points = curve["points"]
        columns.append([_heading(annex.TENOR.name, language), *(p["tenor"] for p in points)])
        columns.append([Heading(curve["name"]), *(Decimal(p["rate"]) for p in points)])
    return [[_heading(annex.AS_OF.name, language), valuation.as_of], *zip_longest(*columns)]


def _heading(term: Term, language: str) -> Heading:
    return Heading(term.in_language(language))
