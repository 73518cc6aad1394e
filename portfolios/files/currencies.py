"""Currencies and currency pairs, and the rounding that their amounts have."""

import re
from decimal import Decimal

from tables.characters import fold
from tables.columns import Column
from tables.numbers import CURRENCY_CODES, FEN
from tables.problems import Unreadable, excerpt, gettext_noop

NAMES = {
    **{code.lower(): code for code in (*CURRENCY_CODES, "CNH")},
    **dict.fromkeys(["rmb", "人民币"], "CNY"),
    "美元": "USD",
    "欧元": "EUR",
    "日元": "JPY",
    "英镑": "GBP",
    **dict.fromkeys(["港元", "港币"], "HKD"),
}
_NO_DECIMALS = frozenset(["JPY", "KRW"])
_PAIR = re.compile("(100)?({0})兑?({0})".format("|".join(NAMES)))


class Currency(Column):
    def normalise(self, text: str) -> str:
        if code := NAMES.get(fold(text)):
            return code
        raise Unreadable.because(
            gettext_noop("“%(value)s” is not a known currency. Write its code, such as USD."),
            value=excerpt(text),
        )


class Pair(Column):
    """USD/CNY, or 100JPY/CNY where the rate is for a hundred of the base currency."""

    def normalise(self, text: str) -> str:
        match = _PAIR.fullmatch(fold(text))
        if match and NAMES[match[2]] != NAMES[match[3]]:
            return f"{match[1] or ''}{NAMES[match[2]]}/{NAMES[match[3]]}"
        raise Unreadable.because(
            gettext_noop(
                "“%(value)s” is not a pair of two known currencies. Write it as USD/CNY or USDCNY."
            ),
            value=excerpt(text),
        )


def base_and_term(pair: str) -> tuple[str, str]:
    return pair[-7:-4], pair[-3:]


def rate_for_one(pair: str, rate: str) -> Decimal:
    return Decimal(rate) / 100 if pair.startswith("100") else Decimal(rate)


def smallest_unit(currency: str) -> Decimal:
    return Decimal(1) if currency in _NO_DECIMALS else FEN
