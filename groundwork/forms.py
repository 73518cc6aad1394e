"""Form fields that read what people type. Forms parse; the services decide what is allowed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork import figures
from groundwork.refusals import explain
from tables.limits import MAX_BYTES
from tables.numbers import parse_money
from tables.problems import Unreadable

REASON_LENGTH = 2000
YEARS = range(1980, 2200)


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def not_negative(value: Decimal) -> None:
    if value < 0:
        raise ValidationError(_("This amount cannot be negative."), code="negative")


def plausible_year(value: date) -> None:
    """A year such as 0026 is a slip, and one near 9999 overflows in date arithmetic."""
    if value.year not in YEARS:
        message = _("Check the year. It must be from %(first)s to %(last)s.")
        raise ValidationError(message % {"first": YEARS[0], "last": YEARS[-1]}, code="year")


def typed_money(text: str) -> Decimal:
    try:
        return parse_money(text, currency=settings.CURRENCY)
    except Unreadable as error:
        raise ValidationError(explain(error)) from error


def file_content(upload: UploadedFile) -> bytes:
    """One byte past the limit is enough for the reader to refuse it."""
    return upload.read(MAX_BYTES + 1)


class MoneyField(forms.Field):
    widget = forms.TextInput(attrs={"class": "figure", "autocomplete": "off"})

    @property
    def unit(self) -> str:
        return settings.CURRENCY

    def to_python(self, value: str | None) -> Decimal | None:
        return typed_money(value) if value and value.strip() else None

    def prepare_value(self, value: Any) -> Any:
        return f"{value:,.2f}" if isinstance(value, Decimal) else value


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1}, format="%Y-%m-%dT%H:%M:%S")
    # These are beside ISO 8601. Django's own include 01/02/2026, which is two different days.
    input_formats = ["%Y/%m/%d %H:%M", "%Y/%m/%d %H:%M:%S"]
    default_validators = [plausible_year]

    @property
    def unit(self) -> str:
        return figures.zone(timezone.now())


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    # 01/02/2026 is two different days.
    input_formats = ["%Y-%m-%d", "%Y/%m/%d"]
    default_validators = [plausible_year]


class ReasonField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=REASON_LENGTH, **kwargs)


class ReasonForm(forms.Form):
    reason = ReasonField(label=gettext_lazy("Reason"))


class TableField(forms.FileField):
    """An uploaded CSV or spreadsheet, cleaned to its bytes."""

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload = super().clean(data, initial)
        return file_content(upload) if upload else None


def _form_field(field: models.Field, **kwargs: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        kwargs["form_class"] = DayField
    return field.formfield(**kwargs)


def model_form(model: type[models.Model], fields: Sequence[str]) -> Any:
    """A plain form with a model's labels and help. Unlike a ModelForm it touches no instance."""
    declared = forms.fields_for_model(model, fields, formfield_callback=_form_field)
    return type(f"{model.__name__}Fields", (forms.Form,), declared)
