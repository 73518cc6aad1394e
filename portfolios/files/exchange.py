"""The files exchanged with the trading centre (Art. 56 and 58, Annex 15 of the SHCH Guidelines).

The annex names its templates but does not print them, so these layouts are the project's own.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from portfolios.files.contents import Position
from portfolios.files.fx_columns import TRADE_ID
from portfolios.files.products import position_tables
from portfolios.files.reading import read_contracts
from portfolios.files.sample import sample_portfolio
from portfolios.files.writing import contract_rows
from tables.codes import Code
from tables.columns import Column, Term
from tables.listing import read_listing
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.writing import Heading, Rows, Value, write_table

_COUNTERPARTY = Column(
    "counterparty", "text", Term("Counterparty", "交易对手", ("对手方",)), required=False, blank=""
)
_TRADER = Code("trader_id", "text", Term("Trader ID", "交易员ID", ("交易员编号", "交易员代码")))
_HEDGE_COLUMNS = (
    _COUNTERPARTY,
    replace(_TRADER, required=False, blank=""),
    Code(
        "counterparty_trader_id",
        "text",
        Term("Counterparty trader ID", "对手方交易员ID"),
        required=False,
        blank="",
    ),
)
_TRADER_COLUMNS = (
    Column(
        "member",
        "text",
        Term("Member", "会员", ("Member code", "Institution", "会员代码", "清算会员", "机构")),
    ),
    _TRADER,
)
_DECISION_COLUMNS = (
    replace(TRADE_ID, required=True),
    Column(
        "decision",
        "choice",
        Term("Decision", "行权决定", ("是否行权",)),
        choices={
            "exercise": Term("Exercise", "行权", ("Yes", "是")),
            "forfeit": Term("Forfeit", "放弃行权", ("No", "Abandon", "否", "放弃", "弃权")),
        },
    ),
)
_TRANSFER_HEADINGS = (
    Term("Portfolio", "头寸组合"),
    Term("Transfer date", "转移日期"),
    Term("Transferor", "转出方"),
    Term("Transferor's trader ID", "转出方交易员ID"),
    Term("Transferee", "转入方"),
    Term("Transferee's trader ID", "转入方交易员ID"),
)


@dataclass(frozen=True)
class Hedges:
    """`parties` has for each position `counterparty`, `trader_id` and `counterparty_trader_id`."""

    product: str
    positions: list[Position]
    parties: list[dict[str, str]]
    account: str | None = None
    warnings: list[Problem] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class TraderId:
    row: int
    member: str
    trader_id: str


@dataclass(frozen=True)
class ExerciseDecision:
    row: int
    trade_id: str
    exercise: bool


@dataclass(frozen=True)
class Transfer:
    """The positions of one portfolio, passing from one institution to another."""

    portfolio: str
    product: str
    positions: list[Position]
    day: date | None
    transferor: str
    transferor_trader_id: str
    transferee: str
    transferee_trader_id: str


def read_hedges(data: bytes) -> Hedges:
    """Trades in a portfolio's columns, with the defaulter on the side that the portfolio takes."""
    file, rows = read_contracts(data, extra=_HEDGE_COLUMNS)
    parties = [{column.key: row.get(column.key, "") for column in _HEDGE_COLUMNS} for row in rows]
    return Hedges(file.product, file.positions, parties, file.account, file.warnings)


def read_trader_ids(data: bytes) -> list[TraderId]:
    return [TraderId(row, *values) for row, values in _read_once_each(data, _TRADER_COLUMNS)]


def read_exercise_decisions(data: bytes) -> list[ExerciseDecision]:
    return [
        ExerciseDecision(row, trade_id, decision == "exercise")
        for row, (trade_id, decision) in _read_once_each(data, _DECISION_COLUMNS)
    ]


def write_transfers(transfers: Iterable[Transfer], *, language: str, format: str) -> bytes:
    """One row for each position, in a table for each kind of trade."""
    products: dict[str, list[Position]] = {}
    leads: dict[int, list[Value]] = {}
    for transfer in transfers:
        lead: list[Value] = [
            *(transfer.portfolio, transfer.day),
            *(transfer.transferor, transfer.transferor_trader_id),
            *(transfer.transferee, transfer.transferee_trader_id),
        ]
        for position in map(dict, transfer.positions):
            products.setdefault(transfer.product, []).append(position)
            leads[id(position)] = lead
    headings = [Heading(term.in_language(language)) for term in _TRANSFER_HEADINGS]
    sheets: dict[str, Rows] = {}
    for product, positions in products.items():
        for title, columns, rows in position_tables(product, positions):
            header, *cells = contract_rows(columns, rows, language)
            sheets[title.in_language(language)] = [
                [*headings, *header],
                *([*leads[id(row)], *line] for row, line in zip(rows, cells, strict=True)),
            ]
    empty = {Term("Transfers", "头寸转移").in_language(language): [headings]}
    return write_table(sheets or empty, format=format)


def write_exercise_decisions(
    decisions: Sequence[tuple[Position, bool | None]], *, language: str, format: str
) -> bytes:
    """Options, each with whether it is exercised. With None for each, it is the form to fill in."""
    words = {True: "exercise", False: "forfeit", None: ""}
    rows = [{**option, "decision": words[exercise]} for option, exercise in decisions]
    terms = [c for _, columns, _ in position_tables("fx", rows) for c in columns if c != TRADE_ID]
    table = contract_rows([*_DECISION_COLUMNS, *terms], rows, language)
    return write_table({Term("Options", "期权").in_language(language): table}, format=format)


def write_hedge_template(product: str, *, language: str, format: str) -> bytes:
    blank = {column.key: "" for column in _HEDGE_COLUMNS}
    sheets = {
        title.in_language(language): contract_rows(
            [*columns, *_HEDGE_COLUMNS], [{**rows[0], **blank}], language
        )
        for title, columns, rows in position_tables(product, sample_portfolio(product).positions)
    }
    return write_table(sheets, format=format)


def write_trader_id_template(members: Sequence[str] = (), *, language: str, format: str) -> bytes:
    rows = [{"member": member, "trader_id": ""} for member in members]
    table = contract_rows(_TRADER_COLUMNS, rows, language)
    return write_table({Term("Traders", "交易员").in_language(language): table}, format=format)


def write_exercise_template(
    options: Sequence[Position] = (), *, language: str, format: str
) -> bytes:
    undecided = [(option, None) for option in options]
    return write_exercise_decisions(undecided, language=language, format=format)


def _read_once_each(data: bytes, columns: Sequence[Column]) -> list[tuple[int, list[str]]]:
    """Row numbers and values. No two rows may have the same value in the first column."""
    findings = Findings()
    table, records = read_listing(data, columns, findings)
    first_rows: dict[str, int] = {}
    for record in records:
        first = first_rows.setdefault(record.values[columns[0].key], record.row.number)
        if first != record.row.number:
            twice = gettext_noop("Row %(first)s has this already. Remove one of the two rows.")
            findings.error(table.place(Problem(twice, {"first": first}), record, columns[0].key))
    findings.raise_errors()
    if not records:
        raise Unreadable.because(gettext_noop("There are no rows below the header. Add them."))
    return [(r.row.number, [r.values[column.key] for column in columns]) for r in records]
