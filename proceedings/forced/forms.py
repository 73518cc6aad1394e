from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import DayField, MomentField, MoneyField, ReasonField, TableField
from proceedings.forced.files import LOTS
from proceedings.forced.models import REFERENCE_LENGTH


def _figure(label: Any, help_text: Any = "", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=required,
        max_length=100,
        widget=MoneyField.widget,
    )


def _lots() -> forms.IntegerField:
    return forms.IntegerField(label=_("Number of lots"), min_value=LOTS[0], max_value=LOTS[-1])


class FileForm(forms.Form):
    file = TableField(label=_("File"))


class OrderForm(forms.Form):
    lots = _lots()
    limit = _figure(
        _("Price limit"),
        _("A long position sells at this or more. A short one buys at this or less."),
    )
    until = MomentField(label=_("The order stands until"))
    reason = ReasonField(label=_("How the limit was calculated"))


class FillForm(forms.Form):
    reference = forms.CharField(label=_("The market's trade ID"), max_length=REFERENCE_LENGTH)
    date = DayField(label=_("Date"))
    lots = _lots()
    price = _figure(_("Price"))


class _SettlementForm(forms.Form):
    price = _figure(_("Settlement price"))
    previous_price = _figure(
        _("Price at which the others were last settled"),
        _("Their money runs from it. Leave it empty if it is the defaulter's last settled price."),
        required=False,
    )
    reason = ReasonField(label=_("Reason"))


class ForcedSettlementForm(_SettlementForm):
    field_order = ["price", "previous_price", "file", "order_cancelled"]
    file = TableField(
        label=_("The participants' trades"),
        help_text=_(
            "All their trades in the contract, oldest first. Other contracts are passed over."
        ),
    )
    order_cancelled = forms.BooleanField(
        label=_("The market has cancelled the order before its time"), required=False
    )


class CashCompensationForm(_SettlementForm):
    field_order = ["price", "previous_price", "market_price", "rate", "passed_on", "file", "due_at"]
    price = _figure(_("Delivery price"))
    market_price = _figure(_("Price at which the delivery can be replaced"))
    rate = _figure(_("Performance compensation, in percent of the lots' value"))
    passed_on = _figure(_("Part of it that the counterparties get, in percent"))
    file = TableField(label=_("The counterparties and their undelivered lots"))
    due_at = MomentField(label=_("The compensation is due by"))


class DeliveryDistributionForm(_SettlementForm):
    field_order = ["lots", "price", "previous_price", "margin", "rate", "file", "due_at"]
    lots = _lots()
    margin = MoneyField(label=_("Settlement margin of one lot"))
    rate = _figure(_("Compensation, in percent of that margin"))
    file = TableField(label=_("All opposite positions"))
    due_at = MomentField(label=_("The compensation is due by"))


class PaymentForm(forms.Form):
    amount = MoneyField(label=_("Amount paid"))
    reference = forms.CharField(label=_("Reference of the entry"), max_length=REFERENCE_LENGTH)
