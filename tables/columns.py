"""What a kind of table holds: its columns, their headings in each language, and their values."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from tables.characters import fold
from tables.problems import Unreadable, excerpt, gettext_noop

Kind = Literal["text", "date", "amount", "number", "choice"]


@dataclass(frozen=True)
class Term:
    """A word of a file's layout. It is written in two ways, and recognised in `also` too."""

    english: str
    chinese: str
    also: tuple[str, ...] = ()

    def in_language(self, language: str) -> str:
        return self.chinese if language.startswith("zh") else self.english

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(map(fold, (self.english, self.chinese, *self.also)))

    def __str__(self) -> str:
        return f"{self.english} / {self.chinese}"


@dataclass(frozen=True)
class Unit:
    """A unit of money or of rates, as a power of ten of the yuan or of one percent.

    Money that is `foreign` is in whatever currency its row names.
    """

    measures: Literal["money", "foreign", "rate", "price"]
    power: int


YUAN = Unit("money", 0)
# Face value. It is stored in yuan like any amount, but is whole in this unit and shown in it.
WAN = Unit("money", 4)
FOREIGN = Unit("foreign", 0)
# A sum of yuan, a price per 100 or a rate in percent: the column alone does not say which.
PRICE = Unit("price", 0)
PERCENT = Unit("rate", 0)
BASIS_POINTS = Unit("rate", -2)

_UNIT_NAMES = {
    YUAN: Term(" (RMB)", "(元)"),
    WAN: Term(" (10000 yuan)", "(万元)"),
    PERCENT: Term(" (%)", "(%)"),
    BASIS_POINTS: Term(" (BPS)", "(BPS)"),
}


@dataclass(frozen=True, eq=False)
class Column:
    """One column. Its values are normalised strings, in `unit` if it has one.

    `required` is about the column; `blank` is what an empty cell in it means, if anything.
    A number has at least `places` decimals. With `unit_implied`, a heading need not name a unit.
    """

    key: str
    kind: Kind
    name: Term
    unit: Unit | None = None
    places: int = 0
    choices: Mapping[str, Term] | None = None
    required: bool = True
    blank: str | None = None
    unit_implied: bool = False

    def heading(self, language: str) -> str:
        unit = _UNIT_NAMES[self.unit].in_language(language) if self.unit in _UNIT_NAMES else ""
        return self.name.in_language(language) + unit

    def show(self, value: str, language: str) -> str:
        if not value:
            return ""
        if self.choices:
            return self.choices[value].in_language(language)
        if self.unit == WAN:
            return f"{Decimal(value).scaleb(-WAN.power):,.0f}"
        if self.kind == "amount":
            return f"{Decimal(value):,.2f}"
        return value

    def normalise(self, text: str) -> str:
        """The value that some text in a text or choice column stands for."""
        if not self.choices:
            return text
        spelling = fold(text)
        for value, term in self.choices.items():
            if spelling in term.spellings:
                return value
        raise Unreadable.because(
            gettext_noop("“%(value)s” is not known here. Write one of: %(choices)s."),
            value=excerpt(text),
            choices=", ".join(map(str, self.choices.values())),
        )
