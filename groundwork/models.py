"""Fields and abstract models that the apps share. This package has no tables."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from groundwork import figures, forms


class MoneyField(models.DecimalField):
    """An exact amount in the CCP's currency. A balance cannot be negative; a price is `signed`."""

    def __init__(self, *args: Any, signed: bool = False, **kwargs: Any) -> None:
        self.signed = signed
        super().__init__(*args, **{**kwargs, "max_digits": 22, "decimal_places": 2})

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["max_digits"], kwargs["decimal_places"]
        return name, path, args, {**kwargs, "signed": True} if self.signed else kwargs

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if not self.signed and value is not None:
            forms.not_negative(value)

    def db_check(self, connection: Any) -> str | None:
        return None if self.signed else f'"{self.column}" >= 0'

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return models.Field.formfield(self, form_class=forms.MoneyField, **kwargs)


class Named(models.Model):
    name = models.CharField(_("Name"), max_length=200)
    name_zh = models.CharField(_("Name in Chinese"), max_length=200, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return figures.local_name(self.name, self.name_zh)
