"""A service that will not act raises a Refusal. Pages and the API show it, and nothing changes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Model
from django.utils.translation import gettext

from tables.problems import Unreadable


class Refusal(Exception):
    """`code` is stable, for programs. `message` is in the reader's language."""

    status = 400

    def __init__(self, code: str, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.fields: Mapping[str, Sequence[str]] = {field: [message]} if field else {}

    @property
    def as_json(self) -> dict[str, object]:
        return {"code": self.code, "detail": self.message, "errors": self.fields}


class Invalid(Refusal):
    """The input is wrong."""

    @classmethod
    def of_fields(cls, code: str, fields: Mapping[str, Sequence[str]]) -> "Invalid":
        refusal = cls(code, " ".join(text for texts in fields.values() for text in texts))
        refusal.fields = {name: texts for name, texts in fields.items() if name != NON_FIELD_ERRORS}
        return refusal


class NotPermitted(Refusal):
    """This person may not do it."""

    status = 403


class OutOfOrder(Refusal):
    """It cannot be done at this stage."""

    status = 409


def save_valid(instance: Model) -> None:
    """Save a row, or refuse with the model's own messages."""
    try:
        instance.full_clean()
        try:
            with transaction.atomic():
                instance.save()
        except IntegrityError:
            # Someone stored a twin after the check. Checking again names it.
            instance.full_clean()
            raise
    except ValidationError as error:
        raise Invalid.of_fields("invalid", error.message_dict) from error


def explain(error: Unreadable) -> list[str]:
    return [problem.render(gettext) for problem in error.problems]


@contextmanager
def reading(field: str) -> Iterator[None]:
    """Turn a file's problems into a refusal that stands beside its field."""
    try:
        yield
    except Unreadable as error:
        raise Invalid.of_fields("bad_file", {field: explain(error)}) from error
