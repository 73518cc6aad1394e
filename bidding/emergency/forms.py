from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bidding.emergency import desk, mail
from bidding.emergency.keying import COMPARED, MAX_ROWS
from bidding.emergency.models import Ground
from bidding.models import Bid, Lot
from groundwork.forms import MomentField
from members.models import Member

FIGURE_LENGTH = 60


def figure_field(label: str, **kwargs: Any) -> forms.CharField:
    widget = forms.TextInput({"class": "figure", "autocomplete": "off"})
    return forms.CharField(
        label=label, required=False, max_length=FIGURE_LENGTH, widget=widget, **kwargs
    )


def _more_field() -> forms.BooleanField:
    return forms.BooleanField(label=COMPARED["more"], required=False)


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Mail or scan"),
        help_text=gettext_lazy(
            "A saved mail (.eml) up to 30 MB, or a PDF, PNG or JPEG up to 10 MB."
        ),
    )
    received_at = MomentField(
        label=gettext_lazy("Received at"),
        help_text=gettext_lazy(
            "When it reached the CCP, by the mail server's record. Not the date that it bears."
        ),
    )

    def clean_file(self) -> bytes:
        return self.cleaned_data["file"].read(mail.MAX_BYTES + 1)


class SeatForm(forms.Form):
    officer = forms.ModelChoiceField(desk.staff(), label=gettext_lazy("Officer"))
    seated = forms.BooleanField(
        label=gettext_lazy("Sits at the emergency desk"), required=False, initial=True
    )


class KeyingForm(forms.Form):
    member = forms.ModelChoiceField(Member.objects.all(), label=COMPARED["member"])
    lot = forms.ModelChoiceField(Lot.objects.none(), label=COMPARED["lot"])
    kind = forms.ChoiceField(
        label=COMPARED["kind"], choices=Bid.Kind.choices, widget=forms.RadioSelect
    )
    checked = forms.BooleanField(
        label=gettext_lazy("I have checked the seal, the sender and the time of receipt."),
        required=False,
    )
    more = _more_field()
    override = forms.BooleanField(
        label=gettext_lazy("The price looks like a slip, but the form plainly shows it."),
        required=False,
    )

    def __init__(self, lots: QuerySet[Lot], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["lot"].queryset = lots  # type: ignore[attr-defined]
        self.fields["member"].label_from_instance = lambda row: f"{row} ({row.code})"  # type: ignore[attr-defined]
        self.takes_volume = any(lot.takes_volume for lot in lots)
        self.numbers = range(1, (MAX_ROWS if self.takes_volume else 1) + 1)
        for number in self.numbers:
            suffix = f" {number}" if number > 1 else ""
            self.fields[f"price_{number}"] = figure_field(_("Price") + suffix)
            if self.takes_volume:
                self.fields[f"volume_{number}"] = figure_field(_("Volume") + suffix)

    def rows(self) -> list[list[forms.BoundField]]:
        names = ["price", "volume"] if self.takes_volume else ["price"]
        return [[self[f"{name}_{number}"] for name in names] for number in self.numbers]

    def has_further_rows(self) -> bool:
        return any(field.value() for row in self.rows()[1:] for field in row)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        rows = [(values.pop(f"price_{n}", ""), values.pop(f"volume_{n}", "")) for n in self.numbers]
        return {**values, "rows": [row for row in rows if any(row)]}


class SetAsideForm(forms.Form):
    ground = forms.ChoiceField(
        label=COMPARED["ground"], choices=Ground.choices, widget=forms.RadioSelect
    )
    member = forms.ModelChoiceField(
        Member.objects.all(),
        label=gettext_lazy("Member to be told"),
        required=False,
        help_text=gettext_lazy(
            "If you leave it empty, the sender's institution is told, if known."
        ),
    )
    more = _more_field()
