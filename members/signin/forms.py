from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

LONGEST_PASSWORD = 256


class PasswordField(forms.CharField):
    def __init__(self, label: Any, autocomplete: str, **kwargs: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": autocomplete})
        super().__init__(
            label=label, widget=widget, strip=False, max_length=LONGEST_PASSWORD, **kwargs
        )

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        """With `maxlength`, a browser would cut a pasted password short and say nothing."""
        return {}


class CodeField(forms.CharField):
    def __init__(self, label: Any, **kwargs: Any) -> None:
        widget = forms.TextInput({"autocomplete": "one-time-code"})
        super().__init__(label=label, widget=widget, max_length=40, **kwargs)


EITHER_CODE = _("The six digits from your authenticator app, or one of your recovery codes.")


class SignInForm(forms.Form):
    username = forms.CharField(
        label=_("Operator ID"),
        max_length=50,
        widget=forms.TextInput(
            {"autocomplete": "username", "autocapitalize": "none", "autofocus": True}
        ),
    )
    password = PasswordField(_("Password"), "current-password")


class SignInWithCodeForm(SignInForm):
    code = CodeField(_("One-time code"), required=False, help_text=EITHER_CODE)


class CodeForm(forms.Form):
    code = CodeField(_("One-time code"), help_text=EITHER_CODE)


class EnrolForm(forms.Form):
    code = CodeField(_("Code from the app"), help_text=_("The six digits that it now shows."))


class ReplaceAppForm(EnrolForm):
    current = PasswordField(_("Current password"), "current-password")
    old_code = CodeField(_("Code from the old app, or a recovery code"))


class NewPasswordForm(forms.Form):
    password = PasswordField(
        _("New password"),
        "new-password",
        help_text=_("At least 12 characters. Not a common one, only digits, or like your name."),
    )
    again = PasswordField(_("New password again"), "new-password")

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        again = values.pop("again", None)
        if again and values.get("password", again) != again:
            self.add_error("again", _("The two passwords differ. Type both again."))
        return values


class LinkPasswordForm(NewPasswordForm):
    key = forms.CharField(widget=forms.HiddenInput, max_length=100)


class ChangePasswordForm(NewPasswordForm):
    current = PasswordField(_("Current password"), "current-password")
    field_order = ["current"]
