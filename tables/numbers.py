"""Numbers as people type them. No float is involved, and no digit is rounded away."""

import re
from dataclasses import dataclass
from decimal import Decimal

from tables.characters import plain
from tables.problems import Unreadable, excerpt, gettext_noop

POINT = "."
COMMA = ","
FEN = Decimal("0.01")
MONEY_LIMIT = Decimal(10) ** 15
MAX_LENGTH = 64
# Under the 28 digits of Decimal's default context, so that scaling by a unit is exact.
MAX_DIGITS = 26

# A closed list: any three letters would let "5 MIO" pass as five.
_CODES = (
    "AED AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF IDR INR JPY KRW MOP MXN MYR NOK NZD PLN RUB "
    "SAR SEK SGD THB TRY TWD USD ZAR"
)
CURRENCY_CODES = tuple(_CODES.split(" "))
_CURRENCIES = {
    **{code: frozenset([code]) for code in CURRENCY_CODES},
    **dict.fromkeys(["RMB", "CNH", "YUAN", "CN¥", "人民币", "元"], frozenset(["CNY"])),
    "¥": frozenset(["CNY", "JPY"]),
    "$": frozenset(["USD", "HKD", "SGD", "AUD", "CAD", "NZD", "TWD", "MXN"]),
    "US$": frozenset(["USD"]),
    "HK$": frozenset(["HKD"]),
    "€": frozenset(["EUR"]),
    "£": frozenset(["GBP"]),
}
_POWERS = {"万": 4, "萬": 4, "百万": 6, "千万": 7, "亿": 8, "億": 8}

_CURRENCY = re.compile("|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True))))
_PARTS = re.compile(
    r"(?P<before>[^0-9.,]*)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9])?) ?"
    rf"(?P<scale>{'|'.join(_POWERS)})?(?P<after>[^0-9]*)"
)
# Most cells of a large file: no grouping, and not the three decimals that could pass for it.
_BARE = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,2}|\.[0-9]{4,10})?")
_EXPONENT = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+E[-+]?[0-9]{1,3}")
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]+))?"
    )
    for mark, other in [(POINT, COMMA), (COMMA, POINT)]
}
_LAST_GROUP_OR_DECIMALS = re.compile(r"(?:[1-9][0-9]{0,2}\.|.*[,' ].*\.|.*[.' ].*,)[0-9]{3}")
_LONE_COMMA = re.compile(r"[0-9]*,[0-9]+")


@dataclass(frozen=True)
class Figure:
    """A written number, taken apart.

    `readings` has its signed value for each decimal mark under which it is well formed: 1,000 has
    two. `power` is the power of ten that a suffix (万, 亿, 元) gives it, and is not yet applied.
    """

    digits: str
    readings: dict[str, Decimal]
    power: int | None
    currencies: frozenset[str] | None


def parse_money(text: str, *, currency: str | None = None) -> Decimal:
    """An amount typed into a form, to two places.

    With `currency`, an ISO code, the sign or code of any other currency is refused.
    """
    figure = parse_figure(text)
    if currency is not None:
        check_currency(figure, currency, text)
    return to_fen(_typed_value(figure, text).scaleb(figure.power or 0), text)


def parse_price(text: str, *, places: int = 4) -> Decimal:
    """A price per 100 or a rate in percent, typed into a form, to `places` decimals.

    Neither runs into thousands, so the point in 99.125 marks decimals and 99,125 is refused.
    """
    figure = parse_figure(plain(text).removesuffix("%"))
    if figure.power or (figure.currencies and "CNY" not in figure.currencies):
        raise other_unit(text)
    if COMMA in figure.digits or POINT not in figure.readings:
        raise Unreadable.because(
            gettext_noop("Write “%(value)s” with a decimal point and no comma, as in 99.125."),
            value=excerpt(text),
        )
    price = figure.readings[POINT]
    if abs(price) >= MONEY_LIMIT:
        raise too_large(text)
    rounded = round(price, places)
    if rounded != price:
        raise too_fine(text, places)
    return rounded if rounded else abs(rounded)


def parse_whole(text: str) -> int:
    """A count or a volume typed into a form. The field has a unit already, so 万 is refused."""
    figure = parse_figure(text)
    if figure.power is not None or figure.currencies:
        raise other_unit(text)
    number = _typed_value(figure, text)
    if abs(number) >= MONEY_LIMIT:
        raise too_large(text)
    if number < 0 or number % 1:
        raise Unreadable.because(
            gettext_noop("“%(value)s” is negative or has a fraction. Enter a whole number."),
            value=excerpt(text),
        )
    return int(number)


def parse_figure(text: str, *, exported: bool = False) -> Figure:
    """`exported` admits two forms that programs write and people do not: 5- and 2.76E+00."""
    if len(text) > MAX_LENGTH:
        raise Unreadable.because(
            gettext_noop("This is too long to be a number. Enter the figure alone.")
        )
    written = plain(text).upper()
    if not written:
        raise Unreadable.because(gettext_noop("Enter an amount, such as -1,234,567.89."))
    if bare := _BARE.fullmatch(written):
        marks = [POINT] if bare[1] else [POINT, COMMA]
        return Figure(written.lstrip("-"), dict.fromkeys(marks, Decimal(written)), None, None)
    if _EXPONENT.fullmatch(written):
        value = Decimal(written.replace(COMMA, POINT))
        _, figures, exponent = value.as_tuple()
        # Excel saves 123456789012 as 1.23457E+11: the digits must reach down to the units.
        if exported and int(exponent) <= 0 and len(figures) <= MAX_DIGITS:
            marks = [mark for mark in (POINT, COMMA) if mark in written] or [POINT, COMMA]
            return Figure(written, dict.fromkeys(marks, value), None, None)
        raise Unreadable.because(
            gettext_noop("“%(value)s” has an exponent, which can hide digits. Write it in full."),
            value=excerpt(text),
        )
    parts = _PARTS.fullmatch(written)
    if parts is None:
        raise _not_a_number(text)
    before, digits, scale, after = parts.groups()
    named = [_CURRENCIES[name] for name in _CURRENCY.findall(f"{before} {after}")]
    signs = _CURRENCY.sub("", f"{before}0{after}").replace(" ", "").replace("负", "-")
    currencies = frozenset.intersection(*named) if named else None
    if signs.strip("+-()") != "0" or currencies == frozenset():
        raise _not_a_number(text)
    negative = _is_negative(signs, text, exported)
    power = _POWERS[scale] if scale else 0 if "元" in after else None
    return Figure(digits, _readings(digits, negative, text), power, currencies)


def check_currency(figure: Figure, currency: str, text: str) -> None:
    if figure.currencies is not None and currency not in figure.currencies:
        raise Unreadable.because(
            gettext_noop("“%(value)s” names another currency. Give the amount in %(currency)s."),
            value=excerpt(text),
            currency=currency,
        )


def to_fen(amount: Decimal, text: str) -> Decimal:
    """The same amount with two places. `text` is how it was written, for the message."""
    if abs(amount) >= MONEY_LIMIT:
        raise too_large(text)
    rounded = amount.quantize(FEN)
    if rounded != amount:
        raise Unreadable.because(
            gettext_noop("“%(value)s” gives an amount finer than 0.01. Round it to 0.01."),
            value=excerpt(text),
        )
    return rounded if rounded else abs(rounded)


def too_large(text: str) -> Unreadable:
    return Unreadable.because(
        gettext_noop(
            "“%(value)s” is too large: an amount has at most 15 digits before the decimal "
            "point. Check the digits and the unit."
        ),
        value=excerpt(text),
    )


def too_fine(text: str, places: int) -> Unreadable:
    return Unreadable.because(
        gettext_noop("“%(value)s” has more than %(places)s decimal places. Round it."),
        value=excerpt(text),
        places=places,
    )


def other_unit(text: str) -> Unreadable:
    return Unreadable.because(
        gettext_noop("“%(value)s” has a unit that does not belong here. Write the figure alone."),
        value=excerpt(text),
    )


def ambiguous_mark(text: str) -> Unreadable:
    return Unreadable.because(
        gettext_noop(
            "In “%(value)s” the last separator could mark either thousands or decimals. Leave out "
            "the thousands separators, and write decimals after a point, as in 1234 or 1234.50."
        ),
        value=excerpt(text),
    )


def _typed_value(figure: Figure, text: str) -> Decimal:
    """A form has no other numbers to show the writer's habit, so one slip must not pass."""
    if figure.power:
        # Nobody who writes 万 or 亿 groups by points: 1.234亿 has one meaning.
        if POINT not in figure.readings:
            raise ambiguous_mark(text)
        return figure.readings[POINT]
    if _LAST_GROUP_OR_DECIMALS.fullmatch(figure.digits):
        raise ambiguous_mark(text)
    if POINT in figure.readings:
        return figure.readings[POINT]
    if _LONE_COMMA.fullmatch(figure.digits):
        raise ambiguous_mark(text)
    return figure.readings[COMMA]


def _is_negative(signs: str, text: str, trailing_minus: bool) -> bool:
    """`signs` is what stands around the number, with a 0 in the number's place."""
    if signs in ("0", "+0"):
        return False
    if signs in ("-0", "(0)") or (trailing_minus and signs == "0-"):
        return True
    raise Unreadable.because(
        gettext_noop(
            "The sign of “%(value)s” is unclear. For a negative number put one minus sign in "
            "front, with no parentheses."
        ),
        value=excerpt(text),
    )


def _readings(digits: str, negative: bool, text: str) -> dict[str, Decimal]:
    readings = {}
    for mark, pattern in _DIGITS.items():
        if match := pattern.fullmatch(digits):
            whole = re.sub("[^0-9]", "", match["whole"]) or "0"
            readings[mark] = Decimal(f"{'-' * negative}{whole}.{match['fraction'] or ''}")
    if not readings:
        raise Unreadable.because(
            gettext_noop(
                "The separators in “%(value)s” are out of place. Group the digits in threes, as "
                "in 1,234,567.89, or not at all."
            ),
            value=excerpt(text),
        )
    if len(digits) > MAX_DIGITS and sum(map(str.isdigit, digits)) > MAX_DIGITS:
        raise Unreadable.because(
            gettext_noop("“%(value)s” has too many digits. Check the figure."), value=excerpt(text)
        )
    return readings


def _not_a_number(text: str) -> Unreadable:
    return Unreadable.because(
        gettext_noop("“%(value)s” is not a number. Write it in digits, such as 1,234,567.89."),
        value=excerpt(text),
    )
