"""The roster as a table: a row for each member in each of its clearing services."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal

from tables.columns import YUAN, Column, Term
from tables.headings import Headings
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.reading import read_book
from tables.records import Record, Table
from tables.values import Values

MAX_ROWS = 5_000
AMOUNTS = ("fund", "supplementary")
COLUMNS = [
    Column("code", "text", Term("Account number", "账号", ("Account", "Code", "会员账号"))),
    Column("name", "text", Term("Name", "名称", ("Member", "Full name", "会员名称", "机构全称"))),
    Column(
        "name_zh",
        "text",
        Term("Name in Chinese", "中文名称", ("Chinese name",)),
        required=False,
        blank="",
    ),
    Column("service", "text", Term("Clearing service", "清算业务", ("Service",)), blank=""),
    Column(
        "fund",
        "amount",
        Term("Default fund contribution", "清算基金", ("Fund", "Default fund")),
        YUAN,
        blank="",
    ),
    Column(
        "supplementary",
        "amount",
        Term("Supplementary contribution", "补充清算基金", ("Supplementary",)),
        YUAN,
        blank="",
    ),
]


@dataclass(frozen=True)
class RosterFile:
    records: list[Record]
    table: Table
    findings: Findings

    def refuse(self, record: Record, key: str, problem: Problem) -> None:
        self.findings.error(self.table.place(problem, record, key))


def read_roster(data: bytes, services: Collection[str]) -> RosterFile:
    """`services` are the known codes, in lower case. Raises Unreadable."""
    book, findings, known = read_book(data), Findings(), Headings(COLUMNS)
    for warning in book.warnings:
        findings.warn(warning)
    if sum(map(len, book.sheets)) > MAX_ROWS:
        long = gettext_noop("A roster file holds at most %(limit)s rows. Split it.")
        raise Unreadable.because(long, limit=f"{MAX_ROWS:,}")
    headed = []
    for rows in book.sheets:
        headers = (index for index, row in enumerate(rows) if len(known.find(row)) > 2)
        if (index := next(headers, None)) is not None:
            headed.append((rows, index))
    if len(headed) != 1:
        raise Unreadable.because(
            gettext_noop(
                "The file needs exactly one sheet with the headings of the template, such as "
                "“Account number” or “账号”."
            )
        )
    [(rows, index)] = headed
    table = Table(
        COLUMNS, titles=rows[:index], header=rows[index], rows=rows[index + 1 :], findings=findings
    )
    findings.raise_errors()
    roster = RosterFile(table.read(Values(book, table.cells(), findings)), table, findings)
    for record in roster.records:
        for key, message in _faults(record.values, services):
            roster.refuse(record, key, Problem(message))
    _check_repeats(roster)
    findings.raise_errors()
    if not roster.records:
        raise Unreadable.because(gettext_noop("There are no members below the header."))
    return roster


def _faults(values: dict[str, str], services: Collection[str]) -> Iterator[tuple[str, str]]:
    if values["service"] or any(values[key] for key in AMOUNTS):
        if values["service"].lower() not in services:
            yield "service", gettext_noop("Give the code of one of the clearing services.")
        for key in AMOUNTS:
            if not values[key] or Decimal(values[key]) < 0:
                yield key, gettext_noop("Give an amount of zero or more.")


def _check_repeats(roster: RosterFile) -> None:
    members: dict[str, Record] = {}
    contributions: dict[tuple[str, str], Record] = {}
    for record in roster.records:
        code = record.values["code"].lower()
        first = members.setdefault(code, record)
        for key in ("name", "name_zh"):
            if record.values.get(key, "") not in ("", first.values.get(key)):
                differs = gettext_noop("Row %(first)s gives this account number another name.")
                roster.refuse(record, key, Problem(differs, {"first": first.row.number}))
        first = contributions.setdefault((code, record.values["service"].lower()), record)
        if first is not record:
            twice = gettext_noop("Row %(first)s has the same member and service. Remove one.")
            roster.refuse(record, "code", Problem(twice, {"first": first.row.number}))
