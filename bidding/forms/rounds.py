"""The forms of staff and the DMG."""

from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bidding.forms.bids import FigureField
from bidding.models import Advice, Lot, Method, PlannedTerms, Terms
from bidding.planning import PRICES
from bidding.units import price_unit, quoted, volume_unit
from bidding.visibility import Ranked
from groundwork.forms import MomentField, ReasonField, model_form
from members.models import Member
from portfolios.models import Portfolio


class TermsForm(model_form(PlannedTerms, Terms.FIELDS)):  # type: ignore[misc]
    def __init__(self, portfolio: Portfolio, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name in PRICES:
            label = self.fields[name].label
            self.fields[name] = FigureField(
                label=label, required=False, unit=price_unit(portfolio.quote)
            )
        self.fields["reserve"].help_text = _("The worst price that is valid. Bidders see it.")
        self.fields["fixed_price"].help_text = _("For the quantity method only.")
        self.fields["unit"].unit = self.fields["minimum"].unit = volume_unit()
        self.fields["method"].choices = [row for row in Method.choices if row[0] != Method.WHOLE]
        if not portfolio.volume:
            for name in ("method", "fixed_price", "unit", "minimum", "ties"):
                del self.fields[name]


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
        help_text=gettext_lazy(
            "Needed for a fourth round, or a collateral reserve under its floor."
        ),
    )
    invited = forms.TypedMultipleChoiceField(
        label=gettext_lazy("Institutions to invite without obligation"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=gettext_lazy(
            "They bid beside the surviving members. In a round of collateral alone, "
            "only those that you tick are invited, or all surviving members if you tick none."
        ),
    )
    field_order = ["portfolios", "opens_at", "closes_at", "invited"]

    def __init__(
        self, offerable: Iterable[Portfolio], guests: Sequence[Member], **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self.fields["invited"].choices = [(row.pk, str(row)) for row in guests]  # type: ignore[attr-defined]
        if not guests:
            del self.fields["invited"]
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
    cutoff = FigureField(
        label=gettext_lazy("Worst price to accept"),
        required=False,
        help_text=gettext_lazy("Only if you advise to leave out the bids beyond it."),
    )
    comment = ReasonField(label=gettext_lazy("Comment"), required=False)

    def __init__(self, lot: Lot, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["recommendation"].choices = Advice.choices_for(lot)  # type: ignore[attr-defined]
        _fit_cutoff(self, lot)


def _fit_cutoff(form: forms.Form, lot: Lot) -> None:
    if lot.takes_volume and lot.takes_price:
        form.fields["cutoff"].unit = lot.price_unit  # type: ignore[attr-defined]
    else:
        del form.fields["cutoff"]


class SaleForm(forms.Form):
    pseudonym = forms.ChoiceField(label=gettext_lazy("Bid to accept"), widget=forms.RadioSelect)
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed for any but the best bid."),
    )

    def __init__(self, lot: Lot, ranking: Iterable[Ranked], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        label = _("%(rank)s. %(pseudonym)s at %(price)s")
        self.fields["pseudonym"].choices = [  # type: ignore[attr-defined]
            (row.pseudonym, label % {**vars(row), "price": quoted(row.price, lot.portfolio.quote)})
            for row in ranking
        ]


class AwardsForm(forms.Form):
    cutoff = FigureField(
        label=gettext_lazy("Worst price to accept"),
        required=False,
        help_text=gettext_lazy(
            "Leave it empty to award by the lot's method, as the ranking shows."
        ),
    )
    next_round_at = MomentField(
        label=gettext_lazy("Next round planned for"),
        required=False,
        help_text=gettext_lazy("For what stays unsold. If there is to be none, give the reason."),
    )
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed if the worst price leaves out valid bids."),
    )

    def __init__(self, lot: Lot, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        _fit_cutoff(self, lot)
        if not lot.takes_price:
            self.fields["reason"].help_text = ""


class FailureForm(forms.Form):
    next_round_at = MomentField(
        label=gettext_lazy("Next round planned for"),
        required=False,
        help_text=gettext_lazy(
            "The members are told this time. You still announce that round. "
            "If there is to be none, leave it empty and give the reason."
        ),
    )
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed if the lot has any bid."),
    )
