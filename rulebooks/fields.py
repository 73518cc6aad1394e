"""Strict reading of a JSON document, in which every value knows the path that names it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import NoReturn, TypeVar

from rulebooks.errors import InputError
from rulebooks.money import EXACT, Fen, to_fen

MAX_WHOLE_DIGITS = 24
MAX_DECIMAL_PLACES = 18
# A risk system may give a third as 28 or 34 digits.
MAX_PROPORTION_PLACES = 40
MAX_NUMBER_LENGTH = 80
MAX_ID_LENGTH = 200

# The payers of a loss that are not members.
CCP = "ccp"
DEFAULTER = "defaulter"

# Stands in for the value of a key that its object has more than once.
REPEATED = object()

# Narrower than `Decimal`, which also takes NaN, underscores, spaces and any script's digits.
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")

Choice = TypeVar("Choice", bound=str)


@dataclass(frozen=True, slots=True)
class Numeral:
    """A JSON number as it was written, kept so until a field can be named for its faults."""

    text: str


@dataclass(frozen=True, slots=True)
class Field:
    value: object
    path: str = ""

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.path or 'document'}: {cause}")

    # Objects and lists

    def entries(self) -> dict[str, "Field"]:
        """An object whose keys are data."""
        if not isinstance(self.value, Mapping):
            self._expected("an object")
        entries = {key: self._child(key, value) for key, value in self.value.items()}
        for entry in entries.values():
            if entry.value is REPEATED:
                entry.refuse("duplicate key")
        return entries

    def allow_only(self, *names: str) -> None:
        for name, entry in self.entries().items():
            if name not in names:
                entry.refuse(f"unknown field; the fields here are {', '.join(names)}")

    def __getitem__(self, name: str) -> "Field":
        entries = self.entries()
        if name not in entries:
            self._child(name, None).refuse("required field is missing")
        return entries[name]

    def get(self, name: str, default: object = None) -> "Field":
        return self.entries().get(name) or self._child(name, default)

    def elements(self) -> list["Field"]:
        if not isinstance(self.value, list | tuple):
            self._expected("a list")
        return [Field(value, f"{self.path}[{index}]") for index, value in enumerate(self.value)]

    def records(self) -> list["Field"]:
        """A list of objects, each with an id of its own."""
        records: dict[str, Field] = {}
        for record in self.elements():
            key = record["id"].identifier()
            if key in records:
                record["id"].refuse(f"duplicate id {key!r}, also at {records[key].path}")
            records[key] = record
        return list(records.values())

    # Words

    def identifier(self) -> str:
        if not isinstance(self.value, str) or not self.value.strip():
            self._expected("a name in quotes")
        if len(self.value) > MAX_ID_LENGTH:
            self.refuse(f"longer than {MAX_ID_LENGTH} characters")
        return self.value

    def member_id(self) -> str:
        name = self.identifier()
        if name in (CCP, DEFAULTER):
            self.refuse(f"{name!r} is reserved, and cannot be a member's id")
        return name

    def choice(self, choices: Iterable[Choice]) -> Choice:
        options = list(choices)
        if self.value not in options:
            self._expected(" or ".join(f"'{option}'" for option in options))
        return next(option for option in options if option == self.value)

    def boolean(self) -> bool:
        if not isinstance(self.value, bool):
            self._expected("true or false")
        return self.value

    def day(self) -> date:
        text = self.value if isinstance(self.value, str) and _DAY.fullmatch(self.value) else ""
        try:
            return date.fromisoformat(text)
        except ValueError:
            self._expected("a date such as 2025-01-31")

    # Numbers

    def decimal(self, places: int = MAX_DECIMAL_PLACES) -> Decimal:
        """A price, a risk or a ratio, which may be finer than a fen."""
        number = self._written_number()
        if not number:
            return Decimal(0)
        if number.adjusted() >= MAX_WHOLE_DIGITS:
            self.refuse(f"too large: more than {MAX_WHOLE_DIGITS} digits before the point")
        if (
            number.adjusted() < -places
            or int(number.normalize(EXACT).as_tuple().exponent) < -places
        ):
            self.refuse(f"too fine: more than {places} decimal places")
        return number

    def positive_decimal(self, places: int = MAX_DECIMAL_PLACES) -> Decimal:
        number = self.decimal(places)
        if number <= 0:
            self.refuse(f"must be positive, not {number:f}")
        return number

    def weight(self) -> Decimal:
        """A risk, or any other figure of which only the proportion to others matters."""
        return self.positive_decimal(MAX_PROPORTION_PLACES)

    def ratio(self) -> Decimal:
        ratio = self.decimal(MAX_PROPORTION_PLACES)
        if not 0 <= ratio <= 1:
            self.refuse(f"must be from 0 to 1, not {ratio:f}")
        return ratio

    def amount(self) -> Fen:
        return to_fen(self.decimal(), self.path)

    def balance(self) -> Fen:
        fen = self.amount()
        if fen < 0:
            self.refuse(f"a balance cannot be negative, and this is {self.decimal():f}")
        return fen

    def positive_integer(self) -> int:
        if isinstance(self.value, str):
            self._expected("a whole number without quotes")
        number = self.positive_decimal()
        if number != int(number):
            self._expected("a whole number")
        return int(number)

    def _written_number(self) -> Decimal:
        match self.value:
            case str(text) | Numeral(text):
                pass
            case Decimal() | int() if not isinstance(self.value, bool):
                text = str(Decimal(self.value))
            case float():
                self.refuse("a float is not exact; give a decimal string")
            case _:
                self._expected("a number")
        if len(text) > MAX_NUMBER_LENGTH:
            self.refuse(f"too long for a number: more than {MAX_NUMBER_LENGTH} characters")
        if not _NUMBER.fullmatch(text):
            self._expected("a finite decimal number such as -1234.50, with no separators")
        try:
            return Decimal(text, EXACT)
        except InvalidOperation:
            self.refuse("the exponent is out of range")

    def _child(self, key: object, value: object) -> "Field":
        name = _shortened(str(key), MAX_ID_LENGTH)
        return Field(value, f"{self.path}.{name}" if self.path else name)

    def _expected(self, what: str) -> NoReturn:
        self.refuse(f"expected {what}, found {_described(self.value)}")


def _described(value: object) -> str:
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case str():
            return repr(_shortened(value, 40))
        case Numeral(text):
            return _shortened(text, 40)
        case Mapping():
            return "an object"
        case list() | tuple():
            return "a list"
        case _:
            return f"a value of type {type(value).__name__}"


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}..."
