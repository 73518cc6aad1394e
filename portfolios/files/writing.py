"""A portfolio as bidders download it, in the four sections of Annex 13-1."""

from datetime import date
from decimal import Decimal
from itertools import zip_longest

from portfolios.files import annex
from portfolios.files.contents import PortfolioFile, ValuationFile
from portfolios.files.products import ACCOUNT, COLUMNS
from portfolios.files.swaps import TIME_TO_MATURITY
from tables.columns import Column, Term
from tables.writing import Heading, Rows, Value, write_table

LANGUAGES = ("en", "zh-hans")


def write_portfolio(file: PortfolioFile, *, language: str, format: str) -> bytes:
    if language not in LANGUAGES:
        raise ValueError(f"Unknown language {language!r}")
    valuation = file.valuation
    sections = [
        (Term("Contracts", "合约明细"), annex.CONTRACTS_TITLE, _contracts(file, language)),
        (
            Term("Value and risk", "盯市价值和风险敞口"),
            annex.VALUE_TITLE,
            _value(valuation, language),
        ),
        (Term("DV01", "DV01"), annex.DV01_TITLE, _dv01(valuation, language)),
        (Term("Curves", "曲线信息"), annex.CURVES_TITLE, _curves(valuation, language)),
    ]
    sheets = {
        name.in_language(language): [[_heading(title, language)], *rows]
        for name, title, rows in sections
    }
    return write_table(sheets, format=format)


def _contracts(file: PortfolioFile, language: str) -> Rows:
    columns = COLUMNS[file.product]
    header = [Heading(column.heading(language)) for column in columns]
    header.append(_heading(TIME_TO_MATURITY, language))
    account = []
    if file.account:
        header.append(Heading(ACCOUNT.heading(language)))
        account.append(ACCOUNT.show(file.account, language))
    rows = [
        [
            *(_cell(column, position[column.key], language) for column in columns),
            _years_left(position, file.valuation.as_of),
            *account,
        ]
        for position in file.positions
    ]
    return [header, *rows]


def _cell(column: Column, value: str, language: str) -> Value:
    if column.kind == "date":
        return date.fromisoformat(value)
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
