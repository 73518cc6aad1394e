"""How the API reads and writes values. Money is a decimal string, and never passes as a float."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError

from groundwork import forms, models


def _no_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError(_("a field is given twice"))
    return found


class ExactJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = 1024 * 1024
        try:
            if len(body := stream.read(limit + 1)) > limit:
                raise ValueError(_("it is larger than 1 MiB"))
            return json.loads(body, parse_float=Decimal, object_pairs_hook=_no_twins)
        except (ValueError, ArithmeticError, RecursionError) as error:
            message = _("The body cannot be read as JSON: %(cause)s") % {"cause": error}
            raise ParseError(message) from error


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
    }


class ReasonInput(Serializer):
    reason = Reason()


class ErrorSerializer(Serializer):
    code = serializers.CharField(help_text="Stable, for programs.")
    detail = serializers.CharField(help_text="In the language of Accept-Language.")
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Messages by field.",
    )
