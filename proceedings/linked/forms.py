from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import MomentField, MoneyField, ReasonField, model_form, not_negative
from members.models import Member
from proceedings.linked.end_of_day import OF_A_BIDDER, OF_THE_LINK
from proceedings.linked.linking import Ground
from proceedings.linked.models import Certificate, Link, Screening

LinkForm = model_form(Link, ["ccp", "service"])


def _balance(label: Any) -> MoneyField:
    return MoneyField(label=label, validators=[not_negative])


class DefaultForm(forms.Form):
    ground = forms.ChoiceField(label=_("Ground"), choices=Ground.choices, widget=forms.RadioSelect)
    since = MomentField(
        label=_("In default since"),
        help_text=_("When the payment was due, or the proceedings began."),
    )
    reason = ReasonField(label=_("Reason"))


class TerminationForm(model_form(Certificate, Certificate.FIELDS)):  # type: ignore[misc]
    reason = ReasonField(
        label=_("Reason"),
        help_text=_("Name the notice of termination, and any consultation with the regulator."),
    )


class BiddersForm(forms.Form):
    """The same amounts for each bidder. They are cleaned to the list `bidders`."""

    labels: Mapping[str, Any]

    def __init__(self, members: Sequence[Member], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.members = members
        for member in members:
            for name, label in self.labels.items():
                self.fields[f"{member.code}.{name}"] = _balance(label)

    @property
    def groups(self) -> list[tuple[Member, list[forms.BoundField]]]:
        return [
            (each, [self[f"{each.code}.{name}"] for name in self.labels]) for each in self.members
        ]

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [field for field in self if "." not in field.name]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        values["bidders"] = [
            {"member": each.code}
            | {name: values.pop(f"{each.code}.{name}", None) for name in self.labels}
            for each in self.members
        ]
        return values


class ScreeningForm(BiddersForm):
    labels = {
        name: field.label
        for name, field in model_form(Screening, Screening.AMOUNTS).base_fields.items()
    }


class CheckForm(BiddersForm):
    labels = OF_A_BIDDER
    waive = forms.BooleanField(label=_("Sell even if a limit is passed"), required=False)
    reason = ReasonField(
        label=_("Reason"),
        required=False,
        help_text=_("Needed for that, or before 17:30 on the transfer date."),
    )

    def __init__(self, members: Sequence[Member], **kwargs: Any) -> None:
        super().__init__(members, **kwargs)
        self.fields = {name: _balance(label) for name, label in OF_THE_LINK.items()} | self.fields
