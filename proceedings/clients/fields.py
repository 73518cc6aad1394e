"""The parts that the applicants' forms share, and their checks."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from bidding.announcing import check_ahead, one_business_day_from, whole_seconds
from cases.models import Case
from groundwork import clock
from groundwork.forms import MomentField, ReasonField
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid
from members.models import ClearingService, User
from members.paperwork.kinds import Section, Values
from members.paperwork.models import Paper
from members.registration import fields
from proceedings.clients import timing

UNDERTAKING = _(
    "All parties concerned agree to this application, and what it states is true. "
    "We bear any loss that an error in it causes."
)
WINDOW = Phrase(
    "assistance.window",
    gettext_noop("Bidding from %(opens_at)s until %(closes_at)s. Reserve price: %(reserve)s."),
)


def service(*products: str) -> forms.ChoiceField:
    def choices() -> list[tuple[str, str]]:
        services = ClearingService.objects.filter(product__in=products)
        return [("", ""), *((each.code, str(each)) for each in services)]

    return forms.ChoiceField(label=_("Clearing service"), choices=choices)


def choice(label: Any, among: Any) -> forms.ChoiceField:
    choices = [(each.value, each.label) for each in among]
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)


def details(help_text: Any) -> ReasonField:
    return ReasonField(label=_("Details"), help_text=help_text)


class ContactFields(forms.Form):
    contact_name = fields.text(_("Contact's name"))
    contact_phone = fields.phone()


class AuctionFields(forms.Form):
    opens_at = MomentField(label=_("Opens at"))
    closes_at = MomentField(label=_("Closes at"))
    # As text, since it is an amount, a price per 100 or a rate, and has up to four decimals.
    reserve = forms.CharField(
        label=_("Reserve price"),
        required=False,
        validators=[
            RegexValidator(
                r"\A-?[0-9]{1,15}(\.[0-9]{1,4})?\Z",
                _("Write it without separators, such as -1500000.00 or 99.125."),
            )
        ],
        help_text=_("The worst price that is valid. Bidders see it."),
    )


CONTACT = Section(_("Contact"), ContactFields)


def contact_of(user: User) -> Values:
    member = user.institution
    return {"contact_name": member.contact_name or str(user), "contact_phone": member.contact_phone}


def auction_terms(values: Values) -> Values:
    return {
        "opens_at": whole_seconds(values["opens_at"]),
        "closes_at": whole_seconds(values["closes_at"]),
        "reserve": Decimal(values["reserve"]) if values["reserve"] else None,
    }


def examine_window(case: Case, paper: Paper, values: Values, *, timed: bool = True) -> Sentence:
    """Once the form is sent, its times are judged when the round is announced: staff may adjust."""
    opens_at, closes_at = values["opens_at"], values["closes_at"]
    if paper.scan_id is None:
        check_ahead(opens_at, now := clock.now(), field="opens_at")
        if not opens_at < closes_at <= one_business_day_from(opens_at):
            text = gettext("The window must close after it opens, and within one business day.")
            raise Invalid("invalid", text, field="closes_at")
        faults = timing.window_faults(case, now, opens_at, closes_at) if timed else ()
        for field, text in faults:
            raise Invalid("untimely", text, field=field)
    return WINDOW(opens_at=opens_at, closes_at=closes_at, reserve=values["reserve"])
