from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from groundwork.forms import TableField, model_form
from members.models import Product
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


class FileForm(forms.Form):
    file = TableField(
        label=_("Portfolio file"),
        help_text=_("CSV or Excel, with English or Chinese headings. They tell the product."),
    )


class DetailsForm(model_form(Portfolio, ["name", "account"]), ValuationForm, AmountsForm):  # type: ignore[misc,valid-type]
    """What a checked file leaves to be said."""

    field_order = ["name", "account", *FIGURES]

    def __init__(self, preview: dict[str, Any], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["costs"].required = self.fields["settled_value"].required = False
        self.fields["value"].required = self.fields["risk"].required = True
        self.fields["settled_value"].help_text = _(
            "The value at the last mark-to-market that the defaulter settled. "
            "If you leave it empty, the mark-to-market value is taken."
        )
        unasked = {"file", *(name for name in FIGURES if preview.get(name))}
        if preview.get("product") == Product.COLLATERAL:
            unasked |= {"risk", "settled_value", "costs"}
            self.fields["name"].help_text = _(
                "Bidders see this name. If there are several bonds, each one's code is added to it."
            )
        for name in unasked:
            del self.fields[name]
