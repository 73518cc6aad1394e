"""Places where an app adds to the pages of the apps below it, which cannot import it.

An app fills them in its `slots.py`, which is loaded at start-up. Each provider checks for itself
what the person may see, and yields nothing otherwise.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

from django.urls import reverse

if TYPE_CHECKING:
    from members.models import User

Given = ParamSpec("Given")
Item = TypeVar("Item")


class Slot(Generic[Given, Item]):
    def __init__(self) -> None:
        self._providers: list[Callable[Given, Iterable[Item]]] = []

    def add(self, provider: Callable[Given, Iterable[Item]]) -> Callable[Given, Iterable[Item]]:
        self._providers.append(provider)
        return provider

    def gather(self, *args: Given.args, **kwargs: Given.kwargs) -> list[Item]:
        return [item for provider in self._providers for item in provider(*args, **kwargs)]


@dataclass(frozen=True)
class Link:
    route: str
    label: str
    count: int = 0

    @property
    def url(self) -> str:
        return reverse(self.route)


@dataclass(frozen=True)
class Task:
    """Something to do. One with a `case_id` is listed under that case."""

    text: str
    url: str
    due: datetime | None = None
    case_id: int | None = None


@dataclass(frozen=True)
class Panel:
    template: str
    context: dict[str, Any] = field(default_factory=dict)


NAVIGATION: Slot[["User"], Link] = Slot()
FOOTER: Slot[["User"], Link] = Slot()
AGENDA: Slot[["User"], Task] = Slot()
# By the name in a template's `{% panels "name" subject %}`. A provider gets the user and subject.
PANELS: defaultdict[str, Slot[["User", Any], Panel]] = defaultdict(Slot)
