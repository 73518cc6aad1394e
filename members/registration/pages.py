from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.forms import TableField, model_form
from groundwork.pages import FORM, WRITE, Done, Visit, download, form_page, page
from groundwork.roles import OVERSEERS, STAFF
from members.models import ApiToken, Member
from members.registration import fields, importing, institution
from members.registration.models import RosterImport
from oversight.approvals import CHIEF_OPERATORS
from oversight.pages import proposed
from oversight.selectors import pending_for

ControlsForm = model_form(Member, ["trader_limit", "confirms_bids"])


class PersonForm(forms.Form):
    role = forms.ChoiceField(
        label=gettext_lazy("Role"), choices=institution.MANAGED_ROLES, widget=forms.RadioSelect
    )
    username = fields.operator_id()
    name = fields.person_name()
    email = fields.email(
        gettext_lazy("Email"), help_text=gettext_lazy("The link to set a password goes here.")
    )
    certificate = fields.certificate(required=False)


class RosterForm(forms.Form):
    file = TableField(label=gettext_lazy("Roster file"), help_text=gettext_lazy("CSV or XLSX."))


@page(CHIEF_OPERATORS)
def own_institution(request: Visit) -> HttpResponse:
    context = {
        "member": request.user.institution,
        "people": institution.people_of(request.user),
        "pending": pending_for(request.user),
    }
    return render(request, "registration/institution.html", context)


def _proposal_page(request: Visit, form: Any, propose: Any, **context: Any) -> HttpResponse:
    def act(**values: Any) -> Done:
        return proposed(propose(actor=request.user, **values))

    back = reverse("institution")
    return form_page(request, form, act, submit=_("Propose"), back=back, **context)


@page(CHIEF_OPERATORS, FORM)
def add_person(request: Visit) -> HttpResponse:
    return _proposal_page(
        request,
        PersonForm,
        institution.propose_person,
        title=_("Add a trader or viewer"),
        intro=_("A trader bids for the institution. A viewer reads its bids and statements."),
    )


@page(CHIEF_OPERATORS, FORM)
def change_person(request: Visit, person_id: int) -> HttpResponse:
    person = get_object_or_404(institution.people_of(request.user), pk=person_id)

    class ActionForm(fields.PersonsNewDetails):
        action = forms.ChoiceField(
            label=_("Type of change"),
            choices=[(action.value, action.label) for action in institution.actions_for(person)],
            widget=forms.RadioSelect,
        )
        field_order = ["action"]

    return _proposal_page(
        request,
        ActionForm,
        lambda **values: institution.propose_change(person=person, **values),
        title=f"{person} ({person.username})",
        intro=_("Nothing changes until another chief operator approves.")
        if institution.actions_for(person)
        else _("A chief operator's account is changed by the CCP, on the change form."),
    )


@page(CHIEF_OPERATORS, FORM)
def propose_token(request: Visit) -> HttpResponse:
    class TokenForm(model_form(ApiToken, ["label"])):  # type: ignore[misc]
        owner = forms.ModelChoiceField(
            institution.people_of(request.user).filter(is_active=True), label=_("Acts as")
        )

    return _proposal_page(
        request,
        TokenForm,
        institution.propose_token,
        title=_("Propose a token"),
        intro=_("Once it is approved, only its owner can see the token, and only once."),
    )


@page(CHIEF_OPERATORS, FORM)
def set_controls(request: Visit) -> HttpResponse:
    member = request.user.institution
    return _proposal_page(
        request,
        ControlsForm,
        institution.propose_controls,
        initial={"trader_limit": member.trader_limit, "confirms_bids": member.confirms_bids},
        title=_("Controls on bids"),
        intro=_("They apply to bids sent after the approval. Standing bids stay."),
    )


@page(STAFF, FORM)
def import_roster(request: Visit) -> HttpResponse:
    def act(file: bytes) -> Done:
        return Done(importing.preview(actor=request.user, file=file).get_absolute_url())

    return form_page(
        request,
        RosterForm,
        act,
        template="registration/import.html",
        title=_("Import the roster"),
        submit=_("Preview the changes"),
        back=reverse("members"),
    )


@page(OVERSEERS)
def roster_template(request: Visit, extension: str) -> HttpResponse:
    return download(importing.template(extension), f"roster.{extension}")


@page(STAFF)
def preview_roster(request: Visit, import_id: int) -> HttpResponse:
    previewed = get_object_or_404(RosterImport, pk=import_id)
    return render(request, "registration/preview.html", {"previewed": previewed})


@page(STAFF, WRITE)
def apply_roster(request: Visit, import_id: int) -> HttpResponse:
    importing.apply(actor=request.user, previewed=get_object_or_404(RosterImport, pk=import_id))
    return Done(reverse("members"), _("The roster is updated.")).respond(request)
