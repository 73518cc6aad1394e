"""Repo positions: the trading position portfolio of Annex 13-3 of the SHCH Guidelines.

There is a row for each bond. Rows that agree in all of a repo's terms are one repo, and its end
leg amount counts once.
"""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from portfolios.files import bonds
from portfolios.files.contents import Doubts, Faults, Position, grouped
from tables.characters import plain
from tables.columns import YUAN, Column, Term
from tables.dates import date_readings
from tables.problems import Problem, Unreadable, excerpt, gettext_noop

_ROLES = {
    "lend": Term(
        "Lend",
        "逆回购方",
        ("Lender", "Reverse repo", "Reverse repo party", "Buy", "逆回购", "融出"),
    ),
    "borrow": Term(
        "Borrow", "正回购方", ("Borrower", "Repo", "Repo party", "Sell", "正回购", "融入")
    ),
}
_BOTH_DATES = re.compile(
    r"(?:首期结算日|start[a-z ]*) ?:? ?(.+?)[ ,;/]*(?:到期结算日|end[a-z ]*) ?:? ?(.+)",
    re.IGNORECASE,
)
# Far enough from any haircut to mean a slip of unit.
_UNIT_SLIP = 100
_UNUSUAL_COVER = 2


class _BothDates(Column):
    """The Chinese edition has the dates of both legs in one cell."""

    def normalise(self, text: str) -> str:
        if match := _BOTH_DATES.fullmatch(plain(text)):
            days = [day for part in match.groups() for day in set(date_readings(part).values())]
            if len(days) == len(match.groups()):
                return " ".join(day.isoformat() for day in days)
        raise Unreadable.because(
            gettext_noop(
                "“%(value)s” does not give the dates of both legs. Write “Start: 2024-03-01 End: "
                "2024-03-08”, or give each date a column of its own."
            ),
            value=excerpt(text),
        )


class _PositionNumber(Column):
    """Some exports write the number 1 as 1.0."""

    def normalise(self, text: str) -> str:
        return re.sub(r"(?<=[0-9])[.,]0+$", "", plain(text))


_DIRECTION = replace(bonds.DIRECTION, choices=_ROLES)
_START = Column(
    "start_date",
    "date",
    Term(
        "Start leg settlement date",
        "首期结算日",
        ("Start date", "Initial settlement date", "Settlement/Initial settlement date"),
    ),
)
_END = Column("end_date", "date", Term("End leg settlement date", "到期结算日", ("End date",)))
_TERMS = (
    bonds.optional(_PositionNumber("repo", "text", bonds.POSITION_NUMBER)),
    replace(
        bonds.TRADE_TYPE,
        choices={
            "pledged": Term("Pledged repo", "质押式回购", ("Pledged", "Pledge-style repo")),
            "outright": Term("Outright repo", "买断式回购", ("Outright", "Buyout repo")),
            "general": Term("General collateral repo", "通用回购", ("GC repo", "通用质押式回购")),
            "repo": Term("Repo", "回购"),
        },
    ),
    _DIRECTION,
    _START,
    _END,
    Column(
        "end_amount",
        "amount",
        Term("End leg settlement amount", "到期结算金额", ("End amount", "End leg amount")),
        YUAN,
        unit_implied=True,
    ),
)
REPO_COLUMNS = (*_TERMS, bonds.CODE, bonds.NAME, bonds.FACE_VALUE)
REPO_FILE_COLUMNS = (
    *(bonds.optional(column) if column in (_START, _END) else column for column in REPO_COLUMNS),
    replace(bonds.CCP_ROLE, choices=_ROLES),
    bonds.optional(_BothDates("both_dates", "text", Term("Settlement date", "结算日"))),
    bonds.optional(
        Column(
            "days", "number", Term("Days", "实际占款天数", ("Actual days", "Repo days", "占款天数"))
        )
    ),
)


def repo_position(row: Position) -> Position:
    position = {column.key: row.get(column.key, "") for column in REPO_COLUMNS}
    if row.get("both_dates"):
        position["start_date"], position["end_date"] = row["both_dates"].split()
    return {**position, "direction": bonds.bidder_direction(row, _DIRECTION) or "lend"}


def check_repo(row: Position) -> Faults:
    yield from bonds.check_bond(row)
    repo = repo_position(row)
    if Decimal(repo["end_amount"]) <= 0:
        yield "end_amount", Problem(gettext_noop("The figure must be above zero."))
    if not (repo["start_date"] and repo["end_date"]):
        undated = gettext_noop(
            "A repo needs a “Start leg settlement date” (“首期结算日”) and an “End leg settlement "
            "date” (“到期结算日”). Enter both."
        )
        yield "end_date" if repo["start_date"] else "start_date", Problem(undated)
    elif any(row.get(key) not in (None, "", repo[key]) for key in ("start_date", "end_date")):
        twice = gettext_noop("This figure is given twice. Remove one of the two.")
        yield "both_dates", Problem(twice)
    elif repo_days(repo) <= 0:
        order = gettext_noop(
            "The end leg must settle after the start leg. Correct one of the dates."
        )
        yield "both_dates" if row.get("both_dates") else "end_date", Problem(order)
    elif row.get("days") and Decimal(row["days"]) != repo_days(repo):
        differs = gettext_noop(
            "The two legs are %(days)s days apart. Correct the number of days or a date."
        )
        yield "days", Problem(differs, {"days": repo_days(repo)})


def assumed_direction(row: Position) -> Problem | None:
    if bonds.bidder_direction(row, _DIRECTION):
        return None
    return Problem(
        gettext_noop(
            "No direction is given, so bidders are taken to lend. If they borrow, say so under "
            "“Bidder direction” (“拍卖方角色”)."
        )
    )


def check_repos(positions: list[Position]) -> Doubts:
    """The English edition gives the end leg amount no unit, so its bonds must bear out yuan."""
    for index, cover in _covers(positions):
        if not 1 < cover * _UNIT_SLIP < _UNIT_SLIP**2:
            slip = gettext_noop(
                "The end leg amount and the face value of the bonds differ a hundredfold or more. "
                "Check the units in both headings."
            )
            yield index, "end_amount", Problem(slip)


def doubt_repos(positions: list[Position], as_of: date | None) -> Doubts:
    yield from bonds.doubt_bonds(positions, as_of)
    for index, cover in _covers(positions):
        if not 1 < cover * _UNUSUAL_COVER < _UNUSUAL_COVER**2:
            unusual = gettext_noop(
                "The end leg amount is far from the face value of the repo's bonds. Each row of a "
                "repo must give the amount of the whole repo."
            )
            yield index, "end_amount", Problem(unusual)


def repo_terms(position: Position) -> tuple[str, ...]:
    return tuple(position[column.key] for column in _TERMS)


def each_repo(positions: list[Position]) -> list[list[Position]]:
    return list(grouped(positions, repo_terms).values())


def repo_days(repo: Position) -> int:
    return (date.fromisoformat(repo["end_date"]) - date.fromisoformat(repo["start_date"])).days


def _covers(positions: list[Position]) -> list[tuple[int, Decimal]]:
    """The index of each repo's first row, and the face value of its bonds over its amount."""
    repos = grouped(range(len(positions)), lambda index: repo_terms(positions[index]))
    return [
        (
            rows[0],
            bonds.face_total([positions[row] for row in rows])
            / Decimal(positions[rows[0]]["end_amount"]),
        )
        for rows in repos.values()
    ]
