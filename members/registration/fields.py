"""The fields that Annexes 16-1 and 16-2 share."""

from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from members.models import Authority, not_a_reserved_payer, plain_code

one_line = RegexValidator(
    r"[\x01-\x1f\x7f\u202a-\u202e\u2066-\u2069]",
    _("Write this on one line, without control characters."),
    inverse_match=True,
)


def text(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=200, validators=[one_line], **options)


def person_name(**options: Any) -> forms.CharField:
    return text(pgettext_lazy("of a person", "Name"), **options)


def email(label: Any, **options: Any) -> forms.EmailField:
    return forms.EmailField(label=label, max_length=254, **options)


def phone(**options: Any) -> forms.CharField:
    digits = RegexValidator(
        r"\A[+(]{0,2}[0-9][0-9 ()x-]{4,}\Z", _("Give a phone number, such as +86 21 5550 0100.")
    )
    label = _("Contact's phone number")
    return forms.CharField(label=label, max_length=40, validators=[digits], **options)


def account_number() -> forms.CharField:
    return forms.CharField(
        label=_("Account number"),
        max_length=32,
        validators=[plain_code, not_a_reserved_payer],
        help_text=_("The institution's account with the CCP."),
    )


def operator_id() -> forms.CharField:
    """Annex 16-1, remark 3."""
    rule = RegexValidator(
        r"\A[0-9]*[A-Za-z][A-Za-z0-9]*\Z", _("Use English letters, or letters and digits.")
    )
    return forms.CharField(
        label=_("Operator ID"),
        max_length=50,
        validators=[rule],
        help_text=_("The name to sign in with: up to 50 English letters, or letters and digits."),
    )


def certificate(**options: Any) -> forms.CharField:
    """Annex 16-1, remark 4."""
    rule = RegexValidator(
        r"\A041[^\s\x00-\x1f]+\Z", _("A CFCA certificate number starts with 041 and has no spaces.")
    )
    return forms.CharField(
        label=_("CFCA certificate"), max_length=100, validators=[rule], **options
    )


def authorities(label: Any, **options: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label, choices=Authority.choices, widget=forms.CheckboxSelectMultiple, **options
    )


class PersonsNewDetails(forms.Form):
    name = person_name(required=False, help_text=_("Only if it is new."))
    email = email(_("Email"), required=False, help_text=_("Only if it is new."))
    certificate = certificate(required=False, help_text=_("Only if it is new."))
