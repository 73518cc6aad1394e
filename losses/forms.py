from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bidding.units import price_unit
from groundwork.forms import MomentField, MoneyField, ReasonForm, TableField, model_form
from losses.models import CallKind, Payment, Recovery, ServiceRules
from losses.wording import TABLES, portfolio_name
from rulebooks.losses import RULEBOOKS, Input, Kind

PaymentForm = model_form(Payment, ["amount", "paid_on", "reference"])
RecoveryForm = model_form(Recovery, ["amount", "expenses", "reference"])


class PriceField(forms.CharField):
    """It stays text until the portfolio, and so the unit, is known."""

    widget = forms.TextInput(attrs={"class": "figure", "autocomplete": "off"})
    unit = ""


class StakeForm(forms.Form):
    def __init__(self, quote: str, **kwargs: Any) -> None:
        # The lot's page has a field for the bid's own price.
        super().__init__(auto_id="supposed_%s", **kwargs)
        self.fields["price"] = field = PriceField(
            label=_("Suppose that it sells at"), required=False
        )
        field.unit = price_unit(quote)


class WhatIfForm(forms.Form):
    price = PriceField(label=_("Its price"), required=False)
    loss = MoneyField(label=_("Or its loss"), required=False)

    def __init__(self, portfolios: Iterable[str], **kwargs: Any) -> None:
        super().__init__(use_required_attribute=False, **kwargs)
        choices = [(name, portfolio_name(name)) for name in portfolios]
        self.fields["portfolio"] = forms.ChoiceField(
            label=_("Portfolio"), choices=choices, required=False
        )
        self.order_fields(["portfolio"])


class CallsForm(forms.Form):
    kind = forms.ChoiceField(label=_("Call"), choices=CallKind.choices, widget=forms.RadioSelect)
    due_at = MomentField(label=_("Due at"), help_text=_("It has to fall on a business day."))


class ChoiceForm(model_form(ServiceRules, ["rulebook", "tells_cover"])):  # type: ignore[misc]
    rulebook = forms.ChoiceField(
        label=_("Rulebook"),
        choices=[(name, _(each.title)) for name, each in RULEBOOKS.items()],
        widget=forms.RadioSelect,
    )


class CaseChoiceForm(ChoiceForm, ReasonForm):
    field_order = ["rulebook", "tells_cover"]


_HOW_TO_WRITE = {
    Kind.AMOUNTS: _("Amounts with semicolons between them, as 25000; -4000."),
    Kind.NAMED_AMOUNTS: _("Names and amounts, as name=25000; other=4000."),
    Kind.DATE: _("As 2025-01-31."),
    Kind.DATES: _("Dates with semicolons between them, as 2025-01-31; 2025-03-04."),
}


class InputsForm(forms.Form):
    """A field for each input that a rulebook declares, and an upload for each of `tables`."""

    def __init__(self, declared: Iterable[Input], tables: Iterable[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for each in declared:
            self.fields[each.key] = _field_for(each)
        for rows in tables:
            self.fields[rows] = TableField(
                label=TABLES[rows],
                required=False,
                help_text=_("CSV or XLSX. Rows and columns that it leaves out stay as they are."),
            )


def _field_for(each: Input) -> forms.Field:
    usual: dict[str, Any] = {"label": _(each.label), "required": False}
    if each.kind is Kind.AMOUNT:
        return MoneyField(**usual)
    if each.kind is Kind.BOOLEAN:
        return forms.ChoiceField(choices=[("no", _("No")), ("yes", _("Yes"))], **usual)
    if each.kind is Kind.CHOICE:
        return forms.ChoiceField(choices=[(name, name) for name in each.choices], **usual)
    return forms.CharField(max_length=4000, help_text=_HOW_TO_WRITE.get(each.kind, ""), **usual)
