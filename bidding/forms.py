from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bidding.models import Advice
from bidding.visibility import Ranked
from groundwork.figures import money
from groundwork.forms import MomentField, MoneyField, ReasonField
from portfolios.models import Portfolio


class PriceForm(forms.Form):
    price = MoneyField(
        label=gettext_lazy("Your price for the whole portfolio"),
        help_text=gettext_lazy(
            "Positive if you pay the CCP. Negative if the CCP pays you. The highest price wins."
        ),
    )


class KeyForm(forms.Form):
    """The key is drawn when the form is shown, so sending the form twice is bidding once."""

    key = forms.CharField(widget=forms.HiddenInput)


class ConfirmationForm(KeyForm):
    price = MoneyField(widget=forms.HiddenInput)
    override = forms.BooleanField(
        label=gettext_lazy("I have checked the sign and the digits, and I mean this price."),
        required=False,
    )


class RoundForm(forms.Form):
    portfolios = forms.TypedMultipleChoiceField(
        label=gettext_lazy("Portfolios"), coerce=int, widget=forms.CheckboxSelectMultiple
    )
    opens_at = MomentField(
        label=gettext_lazy("Opens at"),
        required=False,
        help_text=gettext_lazy("Leave it empty to open as soon as the round is approved."),
    )
    closes_at = MomentField(
        label=gettext_lazy("Closes at"),
        required=False,
        help_text=gettext_lazy("Leave it empty for one business day, or set an earlier time."),
    )
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed when a portfolio has already failed three times."),
    )

    def __init__(self, offerable: Iterable[Portfolio], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["portfolios"].choices = [(row.pk, row.name) for row in offerable]  # type: ignore[attr-defined]


class CancellationForm(forms.Form):
    reason = ReasonField(
        label=gettext_lazy("Reason"), help_text=gettext_lazy("The members will read it.")
    )


class ExtensionForm(CancellationForm):
    closes_at = MomentField(label=gettext_lazy("Closes at"))
    field_order = ["closes_at"]


class AdviceForm(forms.Form):
    recommendation = forms.ChoiceField(
        label=gettext_lazy("Your advice"),
        choices=Advice.Recommendation.choices,
        widget=forms.RadioSelect,
    )
    comment = ReasonField(label=gettext_lazy("Comment"), required=False)


class SaleForm(forms.Form):
    pseudonym = forms.ChoiceField(label=gettext_lazy("Bid to accept"), widget=forms.RadioSelect)
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed for any but the best bid."),
    )

    def __init__(self, ranking: Iterable[Ranked], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        label = _("%(rank)s. %(pseudonym)s at %(price)s")
        self.fields["pseudonym"].choices = [  # type: ignore[attr-defined]
            (row.pseudonym, label % {**vars(row), "price": money(row.price)}) for row in ranking
        ]


class FailureForm(forms.Form):
    next_round_at = MomentField(
        label=gettext_lazy("Next round planned for"),
        help_text=gettext_lazy("The members are told this time. You still announce that round."),
    )
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed if the lot has any bid."),
    )
