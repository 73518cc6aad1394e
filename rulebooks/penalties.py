"""The daily penalty on a missed payment: SHCH Default Management Guidelines, Art. 6(vi)."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from rulebooks.fields import Field
from rulebooks.money import Fen, from_fen


@dataclass(frozen=True)
class Period:
    """Days in a row with the same base."""

    first_day: str
    days: int
    base: Decimal


@dataclass(frozen=True)
class Penalty:
    periods: list[Period]
    penalty: Decimal


def daily_penalty(
    *,
    amount: Fen,
    receivable: Fen,
    daily_rate: Decimal,
    default_date: date,
    until: date,
    payments: Iterable[tuple[date, Fen]],
) -> Penalty:
    """Part of a day counts as a day, so a payment lowers the base from the day after it."""
    paid: Counter[date] = Counter({until: 0})
    for day, fen in payments:
        paid[min(day, until)] += fen
    periods, fen_days, counted, base = [], 0, 0, amount - receivable
    for day in sorted(paid):
        days = (day - default_date).days + 1 - counted
        if base > 0 and days > 0:
            first_day = default_date + timedelta(days=counted)
            periods.append(Period(first_day.isoformat(), days, from_fen(base)))
            fen_days += base * days
            counted += days
        base -= paid[day]
    numerator, denominator = daily_rate.as_integer_ratio()
    rounded_half_up = (2 * fen_days * numerator + denominator) // (2 * denominator)
    return Penalty(periods, from_fen(rounded_half_up))


def charge_document(document: Mapping[str, Any]) -> Penalty:
    missed = Field(document)
    missed.allow_only(
        "kind", "amount", "receivable", "daily_rate", "default_date", "until", "payments"
    )
    amount, receivable = missed["amount"].balance(), missed.get("receivable", 0).balance()
    if missed.get("kind", "funds").choice(("funds", "assets")) == "assets" and receivable:
        missed["receivable"].refuse("nothing is set off against undelivered assets")
    if not 0 <= (rate := missed["daily_rate"].decimal()) <= 1:
        missed["daily_rate"].refuse("must be from 0 to 1")
    first = missed["default_date"].day()
    payments = []
    for payment in missed.get("payments", []).elements():
        payment.allow_only("date", "amount")
        payments.append((_not_before(first, payment["date"]), payment["amount"].balance()))
    if sum(fen for _day, fen in payments) > amount:
        missed["payments"].refuse("they add up to more than the amount")
    return daily_penalty(
        amount=amount,
        receivable=receivable,
        daily_rate=rate,
        default_date=first,
        until=_not_before(first, missed["until"]),
        payments=payments,
    )


def _not_before(first: date, field: Field) -> date:
    if (day := field.day()) < first:
        field.refuse("lies before default_date")
    return day
