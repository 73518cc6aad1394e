from django import forms
from django.utils.translation import gettext_lazy as _

from bidding.settlement.collateral import SALES
from bidding.settlement.models import REFERENCE_LENGTH
from groundwork.forms import YEARS, DayField, MomentField, MoneyField, ReasonField


class TransferForm(forms.Form):
    reference = forms.CharField(
        label=_("Reference of the entry"),
        max_length=REFERENCE_LENGTH,
        help_text=_("As the payment or clearing system shows it. The winner sees it too."),
    )


class PaymentForm(TransferForm):
    field_order = ["amount"]
    amount = MoneyField(
        label=_("Amount paid"), help_text=_("Copy it from the bank's record, with no sign.")
    )


class DeadlineForm(forms.Form):
    deadline = MomentField(label=_("New deadline"))
    reason = ReasonField(label=_("Reason"))


class TerminationNoticeForm(forms.Form):
    date = DayField(label=_("Date"))
    reason = ReasonField(label=_("Reason"))


class TerminationForm(forms.Form):
    price = forms.CharField(
        label=_("Price"),
        max_length=100,
        widget=MoneyField.widget,
        help_text=_("As a bid would be quoted. A negative amount means that the CCP pays."),
    )
    date = DayField(label=_("Date"), help_text=_("The day whose prices are used."))
    settlement_date = DayField(label=_("Day on which the money settles"), required=False)
    reason = ReasonField(label=_("Reason"))


class CollateralSaleForm(forms.Form):
    kind = forms.ChoiceField(label=_("Way of disposal"), choices=SALES)
    volume = forms.IntegerField(
        label=_("Volume"),
        min_value=1,
        required=False,
        help_text=_("In 10,000s of face value. Leave it empty for all that is left."),
    )
    amount = MoneyField(label=_("Money received"))
    date = DayField(label=_("Date"))
    reason = ReasonField(label=_("Reason"))


class YearForm(forms.Form):
    year = forms.IntegerField(
        label=_("Year"), min_value=YEARS[0], max_value=YEARS[-1], required=False
    )


class CalendarDayForm(forms.Form):
    date = DayField(label=_("Date"))
    is_business_day = forms.TypedChoiceField(
        label=_("Kind of day"),
        choices=[("False", _("Holiday")), ("True", _("Business day"))],
        coerce=lambda chosen: chosen == "True",
    )
    reason = ReasonField(label=_("Reason"))
