"""A member's forms."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bidding.models import Lot
from bidding.offers import check_terms, read_offer
from bidding.prices import Reading
from groundwork.forms import TableField
from groundwork.refusals import Invalid
from portfolios.models import Quote

LADDER_ROWS = 5
FIGURE = forms.TextInput(attrs={"class": "figure", "autocomplete": "off"})


class FigureField(forms.CharField):
    """A price or a volume as typed. The lot says how to read it."""

    widget = FIGURE

    def __init__(self, *, unit: str = "", **kwargs: Any) -> None:
        super().__init__(max_length=100, **kwargs)
        self.unit = unit


class OfferForm(forms.Form):
    """One price for a whole lot, or a ladder of prices and volumes. It cleans to `readings`."""

    def __init__(self, lot: Lot, data: Any = None) -> None:
        super().__init__(data)
        self.lot = lot
        self.suffixes = [""]
        if not lot.takes_volume:
            label, help_text = self._words()
            self.fields["price"] = FigureField(
                label=label, help_text=help_text, unit=lot.price_unit
            )
            return
        self.suffixes += [
            str(row) for row in range(2, min(lot.bid_limit or LADDER_ROWS, LADDER_ROWS) + 1)
        ]
        for suffix in self.suffixes:
            words = {"row": suffix or 1}
            if lot.takes_price:
                self.fields[f"price{suffix}"] = FigureField(
                    label=_("Price %(row)s") % words, required=False
                )
            self.fields[f"volume{suffix}"] = FigureField(
                label=_("Volume %(row)s") % words, required=False
            )

    def _words(self) -> tuple[str, str]:
        portfolio = self.lot.portfolio
        if portfolio.quote == Quote.RATE:
            if portfolio.lowest_wins:
                return _("Your rate"), _("You lend to the CCP. The lowest rate wins.")
            return _("Your rate"), _("You borrow from the CCP. The highest rate wins.")
        return _("Your price for the whole portfolio"), _(
            "Positive if you pay the CCP. Negative if the CCP pays you. The highest price wins."
        )

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [
            [self[name] for name in (f"price{suffix}", f"volume{suffix}") if name in self.fields]
            for suffix in self.suffixes
        ]

    def clean(self) -> dict[str, Any]:
        readings = []
        for suffix in self.suffixes:
            typed = [self.cleaned_data.get(name + suffix, "") for name in ("price", "volume")]
            try:
                if any(typed):
                    offer = read_offer(self.lot, *typed)
                    check_terms(self.lot, offer)
                    readings.append(Reading(self.lot, offer))
            except Invalid as refusal:
                for name, texts in refusal.fields.items():
                    self.add_error(
                        name + suffix if name + suffix in self.fields else None, list(texts)
                    )
        if not readings and not self.errors:
            self.add_error(None, _("Fill in at least one row."))
        return {"readings": readings}


class KeyForm(forms.Form):
    """The key is drawn when the form is shown, so sending the form twice is bidding once."""

    key = forms.CharField(widget=forms.HiddenInput)


class ConfirmationForm(KeyForm):
    """The bids go back and forth in the form. No draft is stored, and none is in a URL."""

    bids = forms.CharField(widget=forms.HiddenInput, max_length=20_000)
    override = forms.BooleanField(
        label=gettext_lazy("I have checked the sign and the digits, and I mean this price."),
        required=False,
    )


class BidFileForm(forms.Form):
    file = TableField(
        label=gettext_lazy("File of bids"),
        help_text=gettext_lazy("CSV or Excel, with a row for each bid: lot, price, volume."),
    )
