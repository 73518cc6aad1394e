"""Staff manage the accounts that belong to no member."""

from django import forms
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.forms import model_form
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from members.models import User
from members.signin import lockout, staffing
from oversight.pages import proposed
from oversight.selectors import pending_for

DetailsForm = model_form(User, staffing.DETAILS)
DetailsForm.base_fields["employer"].help_text = gettext_lazy("Required for the DMG.")


class AccountForm(DetailsForm):  # type: ignore[misc, valid-type]
    username = forms.CharField(label=gettext_lazy("Operator ID"), max_length=50)
    role = forms.ChoiceField(label=gettext_lazy("Role"), choices=staffing.ROLES)
    field_order = ["username", "role"]


@page(OVERSEERS)
def account_list(request: Visit) -> HttpResponse:
    shown = paginate(request, lockout.with_locks(staffing.accounts()))
    context = {
        "page": shown,
        "rows": [(user, staffing.steps_for(user, is_locked=user.is_locked)) for user in shown],
        "pending": pending_for(request.user).filter(subject__startswith=reverse("accounts")),
    }
    return render(request, "signin/accounts.html", context)


@page(STAFF, FORM)
def open_account(request: Visit) -> HttpResponse:
    def act(**values: str) -> Done:
        return proposed(staffing.propose_opening(actor=request.user, **values))

    return form_page(
        request,
        AccountForm,
        act,
        title=_("Open an account"),
        intro=_("Once a colleague approves, the person is mailed a link to set a password."),
        submit=_("Propose"),
        back=reverse("accounts"),
    )


@page(STAFF, FORM)
def amend_account(request: Visit, account_id: int) -> HttpResponse:
    user = get_object_or_404(staffing.accounts(), pk=account_id)

    def act(**details: str) -> Done:
        return proposed(staffing.propose_amendment(actor=request.user, user=user, **details))

    return form_page(
        request,
        DetailsForm,
        act,
        initial=model_to_dict(user, staffing.DETAILS),
        title=_("Change the account %(username)s") % {"username": user.username},
        submit=_("Propose"),
        back=reverse("accounts"),
    )


@page(STAFF, FORM)
def take_step(request: Visit, account_id: int, account_step: str) -> HttpResponse:
    user = get_object_or_404(staffing.accounts(), pk=account_id)
    if account_step not in staffing.STEPS:
        raise Http404

    def act() -> Done:
        return proposed(staffing.propose_step(actor=request.user, user=user, step=account_step))

    return form_page(
        request,
        forms.Form,
        act,
        title=user,
        intro=str(staffing.wording(account_step, user)),
        submit=_("Propose"),
        back=reverse("accounts"),
    )
