"""A list that is too long to type. It comes as a file, and is kept in the form as its rows."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from groundwork.forms import file_content
from groundwork.refusals import explain
from tables.problems import Unreadable

Row = dict[str, Any]
MOST_FAULTS = 20


class RowsInput(forms.FileInput):
    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        rows = data.get(name)
        return files.get(name) or (rows if isinstance(rows, list) else None)


class RowsField(forms.FileField):
    """`read` gives a file's rows by their numbers, and `row_form` has the fields of each.

    `template` names the route of a file to fill in. The API sends the rows as a list.
    """

    widget = RowsInput

    def __init__(
        self,
        *,
        row_form: type[forms.Form],
        read: Callable[[bytes], Mapping[int, Row]],
        template: str,
        most: int,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.row_form, self.read, self.template, self.most = row_form, read, template, most

    def to_python(self, data: Any) -> Any:
        if not isinstance(data, UploadedFile):
            return self._checked(dict(enumerate(data or (), start=1)))
        try:
            return self._checked(self.read(file_content(data)))
        except Unreadable as error:
            raise ValidationError(explain(error)) from error

    def _checked(self, rows: Mapping[int, Row]) -> list[Row]:
        if len(rows) > self.most:
            raise ValidationError(_("Give a list of at most %(most)s rows.") % {"most": self.most})
        cleaned, faults = [], []
        for number, row in rows.items():
            form = self.row_form(data={name: _as_text(cell) for name, cell in row.items()})
            place = _("Row %(row)s, %(column)s: %(fault)s")
            for column, fault in _faults(form, row):
                faults.append(place % {"row": number, "column": column, "fault": fault})
            cleaned.append(form.cleaned_data)
        if faults:
            raise ValidationError(faults[:MOST_FAULTS])
        return cleaned


def _as_text(cell: Any) -> str:
    return "" if cell is None else str(cell)


def _faults(form: forms.Form, row: Row) -> Iterator[tuple[object, object]]:
    for name, cell in row.items():
        if name not in form.fields:
            yield f"{name!a:.60}", _("There is no such field.")
        elif isinstance(cell, list | dict):
            yield name, _("This is the wrong type of value for this field.")
    for name, texts in form.errors.items():
        yield form.fields[name].label, texts[0]
