"""How the API reads and writes values. Money is a decimal string, and never passes as a float."""

import json
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import IO, Any

from django.db.models import DateField
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError

from groundwork import forms, models


def _no_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError(_("a field is given twice"))
    return found


def _no_constant(name: str) -> None:
    raise ValueError(_("%(name)s is not a number") % {"name": name})


def _check_unicode(data: Any) -> None:
    """JSON can spell half of a surrogate pair, which can be neither stored nor quoted back."""
    try:
        json.dumps(data, ensure_ascii=False, default=str).encode()
    except UnicodeEncodeError:
        raise ValueError(_("a string holds half of a surrogate pair")) from None


class ExactJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = 1024 * 1024
        try:
            if len(body := stream.read(limit + 1)) > limit:
                raise ValueError(_("it is larger than 1 MiB"))
            data = json.loads(
                body, parse_float=Decimal, parse_constant=_no_constant, object_pairs_hook=_no_twins
            )
            _check_unicode(data)
        except (ValueError, ArithmeticError, RecursionError) as error:
            message = _("The body cannot be read as JSON: %(cause)s") % {"cause": error}
            raise ParseError(message) from error
        return data


@extend_schema_field({"type": "string", "format": "decimal", "example": "-155000000.00"})
class Money(serializers.Field):
    def __init__(self, **kwargs: Any) -> None:
        for inherited in ("max_digits", "decimal_places", "min_value"):
            kwargs.pop(inherited, None)
        super().__init__(**kwargs)

    def to_internal_value(self, data: Any) -> Decimal:
        if isinstance(data, bool) or not isinstance(data, str | int | Decimal):
            raise serializers.ValidationError(_("Give an amount, such as “-155000000.00”."))
        return forms.typed_money(str(data))

    def to_representation(self, value: Any) -> str:
        return f"{Decimal(value):.2f}"


class Day(serializers.DateField):
    default_validators = [forms.plausible_year]


class Moment(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        if timezone.is_naive(value):
            raise serializers.ValidationError(
                _("Give the time with its offset, such as “2026-12-21T15:00:00+08:00”.")
            )
        forms.plausible_year(value)
        return super().enforce_timezone(value)


class RowId(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=1, max_value=2**31, **kwargs)


class Related(serializers.PrimaryKeyRelatedField):
    """The database layer would cut 1.5 down to the id 1."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(RowId().run_validation(data))


class Reason(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=forms.REASON_LENGTH, **kwargs)


def optional_reason() -> Reason:
    return Reason(default="", allow_blank=True)


@extend_schema_field({"type": "string", "format": "binary"})
class Table(serializers.FileField):
    def to_internal_value(self, data: Any) -> Any:
        return forms.file_content(super().to_internal_value(data))  # type: ignore[arg-type]


class Serializer(serializers.Serializer):
    """Refuses a field that it does not know, so that a misspelling is never taken for silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = {name for name, field in self.fields.items() if not field.read_only}
            if unknown := [name for name in data if name not in known]:
                raise serializers.ValidationError(
                    {ascii(name)[1:-1][:60]: [_("There is no such field.")] for name in unknown}
                )
        return super().to_internal_value(data)


class ModelSerializer(Serializer, serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.MoneyField: Money,
        DateField: Day,
    }
    serializer_related_field = Related


class ReasonInput(Serializer):
    reason = Reason()


class ErrorSerializer(Serializer):
    code = serializers.CharField(help_text="Stable, for programs.")
    detail = serializers.CharField(help_text="In the language of Accept-Language.")
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Messages by field.",
    )
