"""FX spot, forward, swap and option contracts: from a row to a position, and its checks."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import compress

from portfolios.files.contents import Doubts, Faults, Position
from portfolios.files.currencies import base_and_term, rate_for_one, smallest_unit
from portfolios.files.fx_columns import COLUMNS_BY_KIND, FX_COLUMNS
from tables.problems import Problem, gettext_noop

_LEGS = {"spot": ("",), "forward": ("",), "swap": ("near_", "far_"), "option": ()}
_FIGURES = {column.key for column in FX_COLUMNS if column.kind in ("amount", "number")}
# In a table of mixed kinds, these say what a row is, and so must not be passed over.
_TELLING = _FIGURES | {column.key for column in FX_COLUMNS if column.kind == "date"}
# A premium's rate is itself rounded, so it gives the premium only roughly.
_PREMIUM_TOLERANCE = Decimal("0.001")


def fx_position(row: Position) -> Position:
    position = {key: row.get(source, "") for key, source in _sources(row).items()}
    # The interbank market quotes the yen by the hundred, and often leaves that unsaid.
    if position["pair"] == "JPY/CNY" and _LEGS[position["kind"]]:
        by_hundred = {**position, "pair": "100JPY/CNY"}
        if all(_adds_up(by_hundred, leg) for leg in _LEGS[position["kind"]]):
            return by_hundred
    return position


def check_fx(row: Position) -> Faults:
    sources = _sources(row)
    faults = [*_check_cells(row, sources)]
    if not faults:
        position = fx_position(row)
        check = _check_option if position["kind"] == "option" else _check_legs
        faults = [(sources[key], problem) for key, problem in check(position)]
    yield from faults


def row_currencies(row: Position) -> dict[str, str]:
    """The currency of each amount, under the key of the column that the row has it in."""
    sources = _sources(row)
    return {sources[key]: currency for key, currency in amount_currencies(row).items()}


def amount_currencies(position: Position) -> dict[str, str]:
    base, term = base_and_term(position["pair"])
    if position["kind"] == "option":
        return {"base_amount": position["option_currency"], "premium": position["premium_currency"]}
    return {
        f"{leg}{key}": currency
        for leg in _LEGS[position["kind"]]
        for key, currency in (("base_amount", base), ("term_amount", term))
    }


def last_date(position: Position) -> str:
    return position[_last_date_key(position)]


def doubt_fx(positions: list[Position], as_of: date | None) -> Doubts:
    by_id: dict[str, Position] = {}
    for index, position in enumerate(positions):
        # Rows that are equal throughout have a warning of their own.
        if position["trade_id"] and by_id.setdefault(position["trade_id"], position) != position:
            shared = gettext_noop("Another trade in the file has this id. Check them both.")
            yield index, "trade_id", Problem(shared)
        if as_of and last_date(position) < as_of.isoformat():
            settled = gettext_noop(
                "The trade settled before the valuation date, %(date)s. Check that it still "
                "belongs in the portfolio."
            )
            yield index, _last_date_key(position), Problem(settled, {"date": as_of.isoformat()})
        if (due := _premium_due(position)) is not None:
            gap = abs(Decimal(position["premium"]) - due)
            if gap > due * _PREMIUM_TOLERANCE + smallest_unit(position["premium_currency"]):
                differs = gettext_noop(
                    "The amount and the premium rate give a premium of %(due)s. The stated "
                    "premium was kept; check it."
                )
                yield index, "premium", Problem(differs, {"due": f"{due:,.2f}"})


def _last_date_key(position: Position) -> str:
    return {"swap": "far_value_date", "option": "delivery_date"}.get(position["kind"], "value_date")


def _sources(row: Position) -> Mapping[str, str]:
    """For each key of the position, the column that the row has it in."""
    return _sources_of(row["kind"], tuple(row), tuple(compress(row, row.values())))


@lru_cache(maxsize=256)
def _sources_of(kind: str, present: tuple[str, ...], filled: tuple[str, ...]) -> Mapping[str, str]:
    """In a swap's table, a spot or forward trade fills one leg and leaves the other empty."""
    leg = next((leg for leg in ("", "near_", "far_") if f"{leg}value_date" in filled), "near_")
    sources = {}
    for key in (column.key for column in COLUMNS_BY_KIND[kind]):
        if _LEGS[kind] == ("",):
            among = [f"{leg}{key}", key, f"near_{key}"]
        else:
            among = [key, key.removeprefix("near_")]
        best = (source for columns in (filled, present) for source in among if source in columns)
        sources[key] = next(best, key)
    return sources


def _check_cells(row: Position, sources: Mapping[str, str]) -> Faults:
    for column in COLUMNS_BY_KIND[row["kind"]]:
        source = sources[column.key]
        if not (value := row.get(source)):
            if column.required:
                needed = gettext_noop(
                    "A trade of this kind needs “%(english)s” (“%(chinese)s”). Enter it."
                )
                names = {"english": column.name.english, "chinese": column.name.chinese}
                yield source, Problem(needed, names)
        elif column.key in _FIGURES and not _has_its_sign(column.key, Decimal(value)):
            unsigned = gettext_noop(
                "The figure must be above zero. Other columns give the trade's direction."
            )
            yield source, Problem(unsigned)
    for key in sorted(_TELLING.intersection(row).difference(sources.values())):
        if row[key].strip("0."):
            foreign = gettext_noop(
                "A trade of this kind has nothing in this column. Empty the cell, or correct "
                "the product description."
            )
            yield key, Problem(foreign)


def _has_its_sign(key: str, figure: Decimal) -> bool:
    return figure >= 0 if key.startswith("premium") else figure > 0


def _check_legs(position: Position) -> Faults:
    legs = _LEGS[position["kind"]]
    if position[f"{legs[0]}buyer"] == position[f"{legs[0]}seller"]:
        same = gettext_noop(
            "One party both buys and sells. One side must be the defaulter and the other the CCP."
        )
        yield f"{legs[0]}seller", Problem(same)
    if position["kind"] == "swap" and position["far_value_date"] <= position["near_value_date"]:
        order = gettext_noop(
            "The far leg must settle after the near leg. Correct one of the dates."
        )
        yield "far_value_date", Problem(order)
    for leg in legs:
        if not _adds_up(position, leg):
            base, rate, term = _figures(position, leg)
            differs = gettext_noop(
                "%(base)s at a rate of %(rate)s comes to %(due)s, but the term currency amount is "
                "%(term)s. Correct the amount or the rate."
            )
            figures = {"base": f"{base:,.2f}", "due": f"{base * rate:,.2f}", "term": f"{term:,.2f}"}
            yield f"{leg}base_amount", Problem(differs, {**figures, "rate": position[f"{leg}rate"]})


def _figures(position: Position, leg: str) -> tuple[Decimal, Decimal, Decimal]:
    return (
        Decimal(position[f"{leg}base_amount"]),
        rate_for_one(position["pair"], position[f"{leg}rate"]),
        Decimal(position[f"{leg}term_amount"]),
    )


def _adds_up(position: Position, leg: str) -> bool:
    """A trade is dealt in either currency, and the other amount is rounded or cut to its unit."""
    base, rate, term = _figures(position, leg)
    base_unit, term_unit = map(smallest_unit, base_and_term(position["pair"]))
    return abs(base * rate - term) <= base_unit * rate + term_unit


def _check_option(option: Position) -> Faults:
    for key in ("option_currency", "premium_currency"):
        if option[key] not in base_and_term(option["pair"]):
            outside = gettext_noop("%(currency)s is not in the pair %(pair)s. Correct one of them.")
            yield key, Problem(outside, {"currency": option[key], "pair": option["pair"]})
    if option["delivery_date"] < option["expiry_date"]:
        early = gettext_noop("The option is delivered before it expires. Correct one of the dates.")
        yield "delivery_date", Problem(early)
    if option["premium_date"] > option["delivery_date"]:
        late = gettext_noop("The premium is paid after delivery. Correct one of the dates.")
        yield "premium_date", Problem(late)


def _premium_due(option: Position) -> Decimal | None:
    """Only for the usual quotation: pips of the term currency on an amount of the base."""
    if option.get("premium_type") != "pips" or not (
        option["base_amount"] and option["premium_rate"]
    ):
        return None
    base, term = base_and_term(option["pair"])
    if (option["option_currency"], option["premium_currency"]) != (base, term):
        return None
    pips = rate_for_one(option["pair"], option["premium_rate"])
    return Decimal(option["base_amount"]) * pips * smallest_unit(term) / 100
