from typing import Any

from django.utils.translation import gettext_lazy as _

from groundwork.forms import TableField, model_form
from portfolios.models import Portfolio, Valuation

AmountsForm = model_form(Portfolio, ["settled_value", "costs"])
FIGURES = ["value", "risk", "as_of"]


class ValuationForm(model_form(Valuation, FIGURES)):  # type: ignore[misc]
    file = TableField(
        label=_("Valuation file"),
        required=False,
        help_text=_("Sections II to IV of Annex 13-1: value and risk, DV01, curves."),
    )
    field_order = ["file"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name in FIGURES:
            self.fields[name].required = False


class PortfolioForm(ValuationForm, model_form(Portfolio, ["name", "account"]), AmountsForm):  # type: ignore[misc,valid-type]
    file = TableField(
        label=_("Portfolio file"),
        help_text=_(
            "CSV or Excel, in the columns of Annex 13-1. "
            "If it also gives the value, risk and date, leave those fields empty."
        ),
    )
    field_order = ["name", "account", "file", *FIGURES]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["costs"].required = self.fields["settled_value"].required = False
        self.fields["settled_value"].help_text = _(
            "The value at the last mark-to-market that the defaulter settled. "
            "If you leave it empty, the mark-to-market value is taken."
        )
