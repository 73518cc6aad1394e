"""Stored sentences. A row holds a code and data, and becomes words in its reader's language."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext, override

from groundwork import figures
from groundwork.models import Named

_PHRASES: dict[str, "Phrase"] = {}


@dataclass(frozen=True)
class Phrase:
    """Rows keep the code for ever: once released, a phrase may be reworded but never removed."""

    code: str
    template: str

    def __post_init__(self) -> None:
        if _PHRASES.setdefault(self.code, self) != self:
            raise ValueError(f"Two phrases have the code {self.code}.")

    def __call__(self, **values: Any) -> "Sentence":
        return Sentence(self.code, {name: _store(value) for name, value in values.items()})


@dataclass(frozen=True)
class Sentence:
    code: str
    data: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return _load(self.data[name])

    def __str__(self) -> str:
        words = {name: _word(self[name]) for name in self.data}
        return gettext(_PHRASES[self.code].template) % words


class Worded(models.Model):
    code = models.CharField(max_length=60)
    data = models.JSONField(default=dict, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.sentence)

    @property
    def sentence(self) -> Sentence:
        return Sentence(self.code, self.data)


def _store(value: Any) -> Any:
    match value:
        case datetime():
            return {"time": value.isoformat()}
        case date():
            return {"date": value.isoformat()}
        case Decimal():
            return {"money": f"{value:.2f}"}
        case Named():
            return {"name": value.name, "name_zh": value.name_zh}
        case Sentence():
            return {"code": value.code, "data": value.data}
        case Promise():
            with override(None):
                return {"label": str(value)}
        case list() | tuple():
            return [_store(item) for item in value]
        case models.Model():
            return str(value)
    return value


def _load(stored: Any) -> Any:
    match stored:
        case {"time": text}:
            return datetime.fromisoformat(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case {"money": text}:
            return Decimal(text)
        case {"name": name, "name_zh": name_zh}:
            return figures.local_name(name, name_zh)
        case {"code": code, "data": data}:
            return Sentence(code, data)
        case {"label": label}:
            return gettext(label)
        case list():
            return [_load(item) for item in stored]
    return stored


def _word(value: Any) -> str:
    match value:
        case datetime():
            return figures.moment(value)
        case Decimal():
            return figures.money(value)
        case list():
            return figures.listing(map(_word, value))
        case None | "":
            return "\N{EM DASH}"
    return str(value)
