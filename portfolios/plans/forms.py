from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import MoneyField, ReasonField, TableField, model_form
from portfolios.models import Hedge, Plan, Portfolio, Valuation
from portfolios.plans import dividing
from portfolios.plans.hedging import possible_agents

PART_FIGURES = {
    "value": _("Mark-to-market value"),
    "risk": _("Risk exposure"),
    "settled_value": _("Last settled value"),
    "costs": _("Hedging and other costs"),
}


class SplitForm(forms.Form):
    method = forms.ChoiceField(
        label=_("How to split"), choices=dividing.Method, widget=forms.RadioSelect
    )
    field = forms.ChoiceField(label=_("If by a field: which"), required=False)
    count = forms.IntegerField(
        label=_("If into equal slices: how many"),
        required=False,
        min_value=2,
        max_value=dividing.MOST_PARTS,
    )
    groups = forms.CharField(
        label=_("If by hand: the positions of each part"),
        required=False,
        max_length=dividing.GROUPS_LENGTH,
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_(
            "One line for each part, with the numbers from the portfolio's page, such as "
            "“1-4, 7”. The positions that you leave out make one more part."
        ),
    )
    reason = ReasonField(label=_("Why this helps the auction"))

    def __init__(self, portfolio: Portfolio, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [("", "\N{EM DASH}"), *dividing.fields_of(portfolio).items()]
        self.fields["field"].choices = choices  # type: ignore[attr-defined]


class HedgePlanForm(forms.Form):
    reason = ReasonField(
        label=_("Hedging strategy"),
        help_text=_("What to trade, how much and by when, and the most that it should cost."),
    )


class ApprovalForm(forms.Form):
    """A row of figures for each part, if the plan needs them."""

    def __init__(self, plan: Plan, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.parts = plan.parts if dividing.needs_figures(plan) else []
        for index in range(len(self.parts)):
            for name, label in PART_FIGURES.items():
                self.fields[f"{name}_{index}"] = MoneyField(label=label, required=name != "costs")

    def rows(self) -> list[tuple[dict[str, Any], list[forms.BoundField]]]:
        return [
            (part, [self[f"{name}_{index}"] for name in PART_FIGURES])
            for index, part in enumerate(self.parts)
        ]

    def clean(self) -> dict[str, Any]:
        return {
            "parts": [
                {name: self.cleaned_data.get(f"{name}_{index}") for name in PART_FIGURES}
                for index in range(len(self.parts))
            ]
        }


class RejectionForm(forms.Form):
    reason = ReasonField(label=_("Reason"), required=False)


class HedgeForm(
    model_form(Valuation, ["value", "risk", "as_of"]),  # type: ignore[misc]
    model_form(Hedge, ["agent", "cost"]),  # type: ignore[misc]
):
    file = TableField(label=_("Hedge trades"))
    field_order = ["file", "agent", "cost"]

    def __init__(self, plan: Plan, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["agent"].queryset = possible_agents(plan.portfolio.case)
        self.fields["as_of"].required = False
        for name in ("value", "risk"):
            self.fields[name].help_text = _("Of the whole portfolio, with the hedge in it.")
