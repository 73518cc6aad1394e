from typing import Any

from django import forms
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cases import confidentiality, opening, postponing, selectors, services
from cases.models import Case
from groundwork.forms import MomentField, ReasonForm, model_form
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import DMG, OVERSEERS, REVIEWERS, STAFF, Role
from members.models import User
from oversight.pages import proposed
from oversight.selectors import pending_for

CaseForm = model_form(Case, ["service", "defaulter", "default_date"])
ResourcesForm = model_form(Case, Case.RESOURCES)


class TermsForm(forms.Form):
    accept = forms.BooleanField(label=gettext_lazy("I have read these terms, and accept them."))


class MoveForm(ReasonForm):
    due_at = MomentField(label=gettext_lazy("New deadline"))
    field_order = ["due_at"]


@page(REVIEWERS)
def cases(request: Visit) -> HttpResponse:
    shown = paginate(request, selectors.cases_for(request.user))
    pending = pending_for(request.user).filter(code__in=(opening.OPEN.code, opening.DISCARD.code))
    return render(request, "cases/cases.html", {"page": shown, "pending": pending})


@page(STAFF, FORM)
def open_case(request: Visit) -> HttpResponse:
    def act(**values: Any) -> Done:
        return proposed(opening.propose_case(actor=request.user, **values))

    return form_page(
        request,
        CaseForm,
        act,
        initial={"default_date": timezone.localdate()},
        title=_("Open a case"),
        intro=_(
            "For a permanent default that has been determined already. Once a colleague approves, "
            "the member can no longer bid, and the case takes a copy of the members' "
            "contributions, so bring them up to date first."
        ),
        submit=_("Propose"),
        back=reverse("cases"),
    )


@page(STAFF, FORM)
def resources(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.case_for(request.user, case_id)

    def act(**amounts: Any) -> Done:
        services.record_resources(actor=request.user, case=case, **amounts)
        return Done(case.get_absolute_url(), _("Saved."))

    return form_page(
        request,
        ResourcesForm,
        act,
        initial=model_to_dict(case),
        title=_("Record the resources"),
        intro=_("If the loss has been allocated already, a change makes a new version."),
        case=case,
        back=case.get_absolute_url(),
    )


@page(OVERSEERS)
def survivors(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.case_for(request.user, case_id)
    shown = paginate(request, case.survivors.select_related("member"))
    return render(request, "cases/survivors.html", {"case": case, "page": shown})


@page(STAFF, FORM)
def discard(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.case_for(request.user, case_id)

    def act(reason: str) -> Done:
        return proposed(opening.propose_discard(actor=request.user, case=case, reason=reason))

    return form_page(
        request,
        ReasonForm,
        act,
        title=_("Discard the case"),
        intro=_("For a case that was opened in error. Its audit trail stays."),
        submit=_("Propose"),
        case=case,
        back=case.get_absolute_url(),
    )


def terms_page(request: Visit, case: Case, *, then: str) -> HttpResponse:
    def act(accept: bool) -> Done:
        confidentiality.give_undertaking(actor=request.user, case=case)
        return Done(then, _("The terms are accepted."))

    terms = confidentiality.terms_for(request.user)
    return form_page(request, TermsForm, act, template="cases/terms.html", case=case, terms=terms)


@page(DMG, FORM)
def undertaking(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.case_for(request.user, case_id)
    return terms_page(request, case, then=case.get_absolute_url())


@page(STAFF, FORM)
def recuse(request: Visit, case_id: int, user_id: int) -> HttpResponse:
    case = selectors.case_for(request.user, case_id)
    person = get_object_or_404(User, pk=user_id, role=Role.DMG)

    def act(reason: str) -> Done:
        confidentiality.recuse(actor=request.user, case=case, person=person, reason=reason)
        return Done(case.get_absolute_url(), _("Recused."))

    return form_page(
        request,
        ReasonForm,
        act,
        title=_("Recuse %(person)s") % {"person": person},
        intro=_("This person will see no more of the case, and cannot be brought back into it."),
        submit=_("Recuse"),
        case=case,
        back=case.get_absolute_url(),
    )


@page(STAFF, FORM)
def move_deadline(request: Visit, deadline_id: int) -> HttpResponse:
    deadline = selectors.deadline_for(request.user, deadline_id)

    def act(**values: Any) -> Done:
        return proposed(postponing.propose_move(actor=request.user, deadline=deadline, **values))

    return form_page(
        request,
        MoveForm,
        act,
        initial={"due_at": deadline.due_at},
        title=_("Move the deadline"),
        intro=f"{deadline} ({deadline.citation})",
        submit=_("Propose"),
        case=deadline.case,
        back=deadline.case.get_absolute_url(),
    )
