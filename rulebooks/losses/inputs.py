"""A figure that a rulebook needs beyond a case's own, declared so that one form can ask for any."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from rulebooks.fields import Field, Numeral
from rulebooks.money import from_fen


class Kind(StrEnum):
    """The comments give a value as typed. Its stored form is the natural one in JSON."""

    AMOUNT = "amount"  # 1200.50, never negative
    AMOUNTS = "amounts"  # 25; -4
    NAMED_AMOUNTS = "named_amounts"  # house=25; client 1=-4
    BOOLEAN = "boolean"  # yes, no
    CHOICE = "choice"
    COUNT = "count"  # 10
    DATE = "date"  # 2025-01-31
    DATES = "dates"  # 2025-01-31; 2025-03-04
    TEXT = "text"


_TRUTHS = {"yes": True, "true": True, "是": True, "no": False, "false": False, "否": False}


@dataclass(frozen=True)
class Input:
    """Any input may be left blank, and then has its default or is left out of the file."""

    key: str
    kind: Kind
    label: str
    choices: tuple[str, ...] = ()
    default: str | bool | None = None

    def read(self, value: object) -> Any:
        """The stored form of a value that is typed or stored. Raises `InputError` if it is bad."""
        if isinstance(value, str):
            value = self._typed(value.strip()) if value.strip() else None
        if value is None:
            return self.default
        field = Field(value, self.key)
        match self.kind:
            case Kind.AMOUNT:
                return str(from_fen(field.balance()))
            case Kind.AMOUNTS:
                return [str(from_fen(each.amount())) for each in field.elements()]
            case Kind.NAMED_AMOUNTS:
                return {key: str(from_fen(each.amount())) for key, each in field.entries().items()}
            case Kind.BOOLEAN:
                return field.boolean()
            case Kind.CHOICE:
                return field.choice(self.choices)
            case Kind.COUNT:
                return field.positive_integer()
            case Kind.DATE:
                return field.day().isoformat()
            case Kind.DATES:
                return [each.day().isoformat() for each in field.elements()]
            case Kind.TEXT:
                return field.identifier()

    def as_typed(self, stored: object) -> str:
        match stored:
            case None:
                return ""
            case bool():
                return "yes" if stored else "no"
            case dict():
                return "; ".join(f"{name}={amount}" for name, amount in stored.items())
            case list():
                return "; ".join(stored)
            case _:
                return str(stored)

    def _typed(self, text: str) -> object:
        items = [item.strip() for item in re.split("[;\uff1b\n]", text) if item.strip()]
        match self.kind:
            case Kind.AMOUNTS | Kind.DATES:
                return items
            case Kind.NAMED_AMOUNTS:
                return self._named(items)
            case Kind.BOOLEAN:
                return _TRUTHS.get(text.lower(), text)
            case Kind.COUNT:
                return Numeral(text)
            case _:
                return text

    def _named(self, items: list[str]) -> dict[str, str]:
        named = {}
        for index, item in enumerate(items):
            name, _, amount = (part.strip() for part in item.rpartition("="))
            if not name or name in named:
                Field(item, f"{self.key}[{index}]").refuse("expected name=amount, each name once")
            named[name] = amount
        return named
