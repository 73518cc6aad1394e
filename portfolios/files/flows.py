"""Cash flows by value date and currency: section I of Annex 13-2."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from portfolios.files.contents import Position
from portfolios.files.currencies import NAMES, base_and_term
from portfolios.files.fx_columns import VALUE_DATE
from tables.columns import FOREIGN, Column, Term
from tables.problems import Findings, Problem, gettext_noop
from tables.records import Record, Table

CashFlows = dict[date, dict[str, Decimal]]

_ZERO = Decimal("0.00")

FLOW_COLUMNS = (
    VALUE_DATE,
    *(
        Column(
            code,
            "amount",
            Term(code, code, tuple(name for name in NAMES if NAMES[name] == code)),
            FOREIGN,
            required=False,
            blank="0.00",
        )
        for code in sorted(set(NAMES.values()))
    ),
)


def cash_flows(positions: Iterable[Position]) -> CashFlows:
    """What the defaulter receives, net: dates in order, each with every currency in order.

    An option counts with its premium alone, since it may never be exercised. Positions other than
    FX have none.
    """
    net: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for position in positions:
        for day, currency, amount in _payments(position):
            net[day, currency] += amount
    currencies = sorted({currency for _, currency in net})
    return {
        date.fromisoformat(day): {code: net.get((day, code), _ZERO) for code in currencies}
        for day in sorted({day for day, _ in net})
    }


def compare_flows(
    table: Table, records: list[Record], positions: list[Position], findings: Findings
) -> None:
    """Only warnings: the annex's own table is of other trades than those listed below it."""
    stated: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    rows = {record.values["value_date"]: record for record in records}
    for record in records:
        for key, amount in record.values.items():
            if key != "value_date":
                stated[record.values["value_date"]][key] += Decimal(amount)
    computed = {day.isoformat(): flows for day, flows in cash_flows(positions).items()}
    for day in sorted({*stated, *computed}):
        given, due = stated[day], computed.get(day, {})
        for code in sorted({*given, *due}):
            if given[code] != due.get(code, _ZERO):
                differs = gettext_noop(
                    "The contracts give the defaulter %(due)s %(currency)s on %(date)s, but the "
                    "cash flow table has %(stated)s. The contracts were kept; check them."
                )
                sums = {"due": f"{due.get(code, _ZERO):,.2f}", "stated": f"{given[code]:,.2f}"}
                problem = Problem(differs, {**sums, "currency": code, "date": day})
                findings.warn(table.place(problem, rows.get(day), code))


def _payments(position: Position) -> Iterator[tuple[str, str, Decimal]]:
    kind = position.get("kind")
    if kind == "option":
        sign = -1 if position["direction"] == "long" else 1
        premium = sign * Decimal(position["premium"])
        yield position["premium_date"], position["premium_currency"], premium
    elif kind:
        base, term = base_and_term(position["pair"])
        legs = ("near_", "far_") if kind == "swap" else ("",)
        sign = 1 if position[f"{legs[0]}buyer"] == "defaulter" else -1
        for leg in legs:
            day = position[f"{leg}value_date"]
            yield day, base, sign * Decimal(position[f"{leg}base_amount"])
            yield day, term, -sign * Decimal(position[f"{leg}term_amount"])
            sign = -sign
