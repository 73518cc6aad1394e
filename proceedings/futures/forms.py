from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import DayField, MomentField, ReasonField, TableField
from proceedings.futures import selectors
from proceedings.futures.models import REFERENCE_LENGTH, Transfer


class _InService(forms.Form):
    service = forms.ModelChoiceField(
        selectors.services(), label=_("Clearing service"), empty_label=None
    )


class DayForm(_InService):
    date = DayField(label=_("Trading day"))
    contracts = TableField(
        label=_("Listed contracts"), help_text=_("Their terms, and the last quotes.")
    )
    accounts = TableField(
        label=_("Members' accounts"),
        help_text=_("Each member's previous balances, and the day's movements of money."),
    )
    positions = TableField(label=_("Positions at the previous close"), required=False)
    trades = TableField(
        label=_("The day's trades"),
        help_text=_("Both sides of every trade, oldest first."),
        required=False,
    )
    collateral = TableField(label=_("Warrants and securities held as margin"), required=False)
    calls_due_at = MomentField(
        label=_("Margin calls are due by"),
        help_text=_("The market's next opening. If empty, 09:00 on the next business day."),
        required=False,
    )


class PublishingForm(forms.Form):
    reason = ReasonField(label=_("Reason"), required=False)


class ApplicationForm(_InService):
    taker = forms.CharField(label=_("Account number of the receiving member"), max_length=32)
    ground = forms.ChoiceField(label=_("Ground"), choices=Transfer.Ground.choices)
    date = DayField(
        label=_("Trading day"), help_text=_("The transfer follows this day's clearing.")
    )
    regulator_approval = forms.CharField(
        label=_("Reference of the regulator's approval"),
        max_length=REFERENCE_LENGTH,
        required=False,
    )
    client_notice = forms.CharField(
        label=_("Reference of the notice to clients"), max_length=REFERENCE_LENGTH, required=False
    )


class ApprovalForm(forms.Form):
    date = DayField(label=_("Trading day"), help_text=_("As agreed with the member (Art. 54)."))
    reason = ReasonField(label=_("Documents checked"))
