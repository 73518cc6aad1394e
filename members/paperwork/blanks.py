"""A kind's sections as one Django form. Pages, the API and the printed sheet all read it."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from groundwork import figures
from groundwork.forms import MoneyField
from groundwork.refusals import Invalid
from members.paperwork.kinds import Kind, Section, Values
from members.paperwork.rows import Row, RowsField


@dataclass(frozen=True)
class Group:
    """A section, or one row of a section that repeats."""

    section: Section
    index: int
    fields: dict[str, forms.BoundField]

    @property
    def is_filled(self) -> bool:
        return any(
            field.value() or (field.form.is_bound and field.data) for field in self.fields.values()
        )

    @property
    def is_optional(self) -> bool:
        return self.index >= self.section.least

    @property
    def title(self) -> str:
        title = str(self.section.title)
        return f"{title} {self.index + 1}" if self.section.rows else title


class Blank(forms.Form):
    """A row's fields are named as in `operators.0.username`. An optional row may stay empty."""

    use_required_attribute = False

    def __init__(self, kind: Kind, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.groups = [
            self._add(section, index) for section in kind.sections for index in range(section.most)
        ]

    def _add(self, section: Section, index: int) -> Group:
        prefix = f"{section.rows}.{index}." if section.rows else ""
        declared = deepcopy(section.form.base_fields)
        self.fields.update({prefix + name: field for name, field in declared.items()})
        return Group(section, index, {name: self[prefix + name] for name in declared})

    def clean(self) -> Values:
        values: Values = {group.section.rows: [] for group in self.groups if group.section.rows}
        for group in self.groups:
            row = {name: self.cleaned_data.get(field.name) for name, field in group.fields.items()}
            if group.is_optional and not group.is_filled:
                for field in group.fields.values():
                    self.errors.pop(field.name, None)
            elif group.section.rows:
                values[group.section.rows].append(row)
            else:
                values |= row
        return values


def flatten(kind: Kind, values: Mapping[str, Any]) -> Values:
    repeated = {section.rows: section for section in kind.sections if section.rows}
    flat = {}
    for name, value in values.items():
        if name not in repeated:
            flat[name] = value
            continue
        most = repeated[name].most
        if not (isinstance(value, list) and len(value) <= most and _all(value, dict)):
            message = _("Give a list of at most %(most)s rows.") % {"most": most}
            raise Invalid("invalid", message, field=name)
        for index, row in enumerate(value):
            flat |= {f"{name}.{index}.{key}": cell for key, cell in row.items()}
    return flat


def fields_of(kind: Kind) -> Iterator[tuple[str, str, forms.Field]]:
    """Each field with its name, after that of the list in whose rows it stands."""
    for section in kind.sections:
        for name, field in section.form.base_fields.items():
            yield section.rows, name, field
            if isinstance(field, RowsField):
                yield from ((name, *column) for column in field.row_form.base_fields.items())


def as_initial(kind: Kind, values: Values) -> Values:
    """Storage has a time or an amount as text, which its widget cannot show."""
    fields, flat = Blank(kind).fields, flatten(kind, values)
    for name, value in flat.items():
        if isinstance(value, str) and isinstance(fields[name], forms.DateTimeField | MoneyField):
            flat[name] = fields[name].to_python(value)
    return flat


def read(kind: Kind, values: Mapping[str, Any]) -> Values:
    """Values from a page, from JSON or from storage, checked and in their own types."""
    flat = flatten(kind, values)
    blank = Blank(kind, data={name: _as_typed(value) for name, value in flat.items()})
    faults: dict[str, list[str]] = {}
    for name, value in flat.items():
        if name not in blank.fields:
            faults["values"] = [f"{name!a:.60}: " + _("There is no such field.")]
        elif not _fits(blank.fields[name], value):
            faults[name] = [_("This is the wrong type of value for this field.")]
    if faults or not blank.is_valid():
        faults = faults or {name: list(map(str, texts)) for name, texts in blank.errors.items()}
        named = " ".join(f"{name}: {' '.join(texts)}" for name, texts in faults.items())
        refusal = Invalid("invalid", named)
        refusal.fields = faults
        raise refusal
    kind.check(blank.cleaned_data)
    return blank.cleaned_data


def in_words(kind: Kind, values: Values) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each section that was filled in, with its labels and values."""
    for group in Blank(kind, data=flatten(kind, values)).groups:
        if group.is_filled:
            filled = [field for field in group.fields.values() if field.data]
            yield group.title, [(str(field.label), _word(field)) for field in filled]


def tables(kind: Kind, values: Values) -> Iterator[dict[str, Any]]:
    for _rows, name, field in fields_of(kind):
        if isinstance(field, RowsField) and values.get(name):
            yield table(field.row_form, values[name])


def table(row_form: type[forms.Form], rows: list[Row]) -> dict[str, Any]:
    """For `paperwork/table.html`."""
    return {
        "headings": [field.label for field in row_form.base_fields.values()],
        "rows": [[_word(cell) if cell.value() else "" for cell in row_form(row)] for row in rows],
    }


def _all(items: list[Any], wanted: type) -> bool:
    return all(isinstance(item, wanted) for item in items)


def _fits(field: forms.Field, value: Any) -> bool:
    if value is None:
        return True
    if isinstance(field, forms.BooleanField):
        return isinstance(value, bool)
    if isinstance(field, RowsField):
        return isinstance(value, list) and _all(value, dict)
    if isinstance(field, forms.MultipleChoiceField):
        return isinstance(value, list) and _all(value, str)
    if isinstance(field, forms.CharField):
        return isinstance(value, str)
    return isinstance(value, str | int | Decimal | date) and not isinstance(value, bool)


def _as_typed(value: Any) -> Any:
    return str(value) if isinstance(value, int | Decimal) and not isinstance(value, bool) else value


def _word(bound: forms.BoundField) -> str:
    if isinstance(bound.field, RowsField):
        return _("Rows: %(count)s") % {"count": len(bound.data)}
    labels = dict(getattr(bound.field, "choices", ()))
    match value := bound.field.to_python(bound.value()):
        case True:
            return _("Yes")
        case Decimal():
            return figures.money(value)
        case datetime():
            return figures.moment(value)
        case list():
            return figures.listing(labels.get(item, item) for item in value)
    return str(labels.get(value, value))
