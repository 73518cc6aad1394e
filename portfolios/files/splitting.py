"""Dividing positions into parts that add up to the whole (Art. 36(i) and 63(i))."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal

from portfolios.files import fx
from portfolios.files.contents import Position, grouped
from portfolios.files.currencies import base_and_term, smallest_unit
from portfolios.files.repos import each_repo
from tables.columns import WAN, Term
from tables.numbers import FEN
from tables.problems import Unreadable, gettext_noop

_PRODUCT = Term("Product", "产品")
_TENOR = Term("Time to maturity", "剩余期限")
_FIELDS = {
    "irs": {"product": _PRODUCT, "tenor": _TENOR},
    "fx": {"product": _PRODUCT, "currency": Term("Currency pair", "货币对"), "tenor": _TENOR},
    "bond": {"product": Term("Bond", "债券"), "tenor": _TENOR},
}
# Each band takes in its upper end, in months.
_BANDS = {"0-1M": 1, "1M-3M": 3, "3M-6M": 6, "6M-1Y": 12, "1Y-2Y": 24, "2Y-5Y": 60, "5Y-10Y": 120}
_LONGEST, _UNDATED = "over 10Y", "undated"
_FACE_UNIT = Decimal(10) ** WAN.power


def split_fields(product: str) -> dict[str, Term]:
    return dict(_FIELDS.get(product, {}))


def group_by(
    product: str, positions: list[Position], key: str, as_of: date
) -> dict[str, list[Position]]:
    """By a key of `split_fields`. A label has only what a portfolio's name may have."""
    if key not in split_fields(product):
        raise ValueError(f"Positions of {product!r} are not split by {key!r}")
    if key == "tenor":
        end: Callable[[Position], str] = (
            fx.last_date if product == "fx" else lambda position: position["maturity_date"]
        )
        bands = grouped(positions, lambda position: _band(end(position), as_of))
        return {band: bands[band] for band in (*_BANDS, _LONGEST, _UNDATED) if band in bands}
    if key == "currency":
        groups = grouped(positions, lambda trade: "".join(base_and_term(trade["pair"])))
    else:
        field = {"irs": "product_name", "fx": "kind", "bond": "code"}[product]
        groups = grouped(positions, lambda position: re.sub(r"[^\w .-]", "_", position[field]))
    return dict(sorted(groups.items()))


def slices(product: str, positions: list[Position], count: int) -> list[list[Position]]:
    """Equal parts of every position. Raises Unreadable if there is too little to go round."""
    if count < 1:
        raise ValueError("There must be at least one slice")
    if product in ("irs", "fx"):
        cut = [_slice_contract(product, p, count, turn) for turn, p in enumerate(positions)]
        return [list(part) for part in zip(*cut, strict=True)]
    if product != "repo":
        return _slice_bonds(positions, count)
    parts: list[list[Position]] = [[] for _ in range(count)]
    for repo in each_repo(positions):
        amounts = _shares(Decimal(repo[0]["end_amount"]), FEN, count, 0)
        if not all(amounts):
            raise _too_small(count)
        for part, bonds, amount in zip(parts, _slice_bonds(repo, count), amounts, strict=True):
            part += [{**bond, "end_amount": f"{amount:.2f}"} for bond in bonds]
    return parts


def _band(end: str, as_of: date) -> str:
    if not end:
        return _UNDATED
    day = date.fromisoformat(end)
    months = (day.year - as_of.year) * 12 + day.month - as_of.month + (day.day > as_of.day)
    return next((band for band, most in _BANDS.items() if months <= most), _LONGEST)


def _slice_contract(product: str, position: Position, count: int, turn: int) -> list[Position]:
    currencies = fx.amount_currencies(position) if product == "fx" else {"notional": "CNY"}
    parts = [dict(position) for _ in range(count)]
    for key, currency in currencies.items():
        if position[key]:
            amount, unit = Decimal(position[key]), smallest_unit(currency)
            shares = _shares(amount, FEN if amount % unit else unit, count, turn)
            if key != "premium" and not all(shares):
                raise _too_small(count)
            for part, share in zip(parts, shares, strict=True):
                part[key] = f"{share:.2f}"
    return parts


def _slice_bonds(bonds: list[Position], count: int) -> list[list[Position]]:
    parts: list[list[Position]] = [[] for _ in range(count)]
    turn = 0
    for bond in bonds:
        face = Decimal(bond["face_value"])
        rows = [
            (part, {**bond, "face_value": f"{share:.2f}"})
            for part, share in zip(parts, _shares(face, _FACE_UNIT, count, turn), strict=True)
            if share
        ]
        turn += int(face / _FACE_UNIT)
        if "pledged_face_value" in bond:
            kept = _shares(Decimal(bond["pledged_face_value"]) - face, _FACE_UNIT, len(rows), 0)
            for (_, row), share in zip(rows, kept, strict=True):
                row["pledged_face_value"] = f"{Decimal(row['face_value']) + share:.2f}"
        for part, row in rows:
            part.append(row)
    if not all(parts):
        raise _too_small(count)
    return parts


def _shares(amount: Decimal, unit: Decimal, count: int, turn: int) -> list[Decimal]:
    """The odd units go to the slices from `turn` on, so that no slice always gets them."""
    each, odd = divmod(int(amount / unit), count)
    return [(each + ((index - turn) % count < odd)) * unit for index in range(count)]


def _too_small(count: int) -> Unreadable:
    return Unreadable.because(
        gettext_noop("The positions are too small for %(count)s slices. Choose fewer."), count=count
    )
