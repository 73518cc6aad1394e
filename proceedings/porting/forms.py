from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import MomentField, model_form
from members.models import ClearingService
from proceedings.porting.client_list import list_field
from proceedings.porting.models import Client, FundNotification

FUND_FIELDS = [*FundNotification.AMOUNTS, "purpose", "accounts"]

EmailForm = model_form(Client, ["email"])


def choice_form(
    name: str, label: str, choices: Iterable[tuple[str, object]], **options: Any
) -> Any:
    field = options.pop("field", forms.ChoiceField)(label=label, choices=list(choices), **options)
    return type("ChoiceForm", (forms.Form,), {name: field})


class GeneralForm(forms.Form):
    services = forms.ModelMultipleChoiceField(
        ClearingService.objects.all(),
        label=_("Services in which it clears for clients"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class ListForm(forms.Form):
    file = list_field()


class FundsForm(model_form(FundNotification, FUND_FIELDS)):  # type: ignore[misc]
    due_at = MomentField(label=_("Pay by"))

    def __init__(self, *, fx: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["accounts"].widget.attrs["rows"] = 4
        if not fx:
            del self.fields["special_margin"]


class PaymentForm(forms.Form):
    paid_at = MomentField(
        label=_("Received at"),
        required=False,
        help_text=_("Leave it empty if the money has just arrived."),
    )


class FxPortForm(forms.Form):
    all_settled = forms.BooleanField(
        label=_("It has no positions that are cleared but not yet settled."), required=False
    )


class ConsentForm(forms.Form):
    agreement = forms.CharField(
        label=_("Reference of the client clearing agreement"), max_length=100
    )
    interim = forms.BooleanField(label=_("It is an interim agreement"), required=False)
