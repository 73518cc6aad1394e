from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.forms import ReasonField
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF, require_role
from members.paperwork.selectors import kinds_for
from oversight.approvals import CHIEF_OPERATORS
from proceedings.clients import annexes, applying, confirming, results, selectors
from proceedings.clients.models import Application

READERS = MEMBERS | OVERSEERS
DISAGREE = "none"


class OutcomeForm(forms.Form):
    outcome = forms.ChoiceField(
        label=gettext_lazy("Outcome"), choices=Application.Outcome.choices, widget=forms.RadioSelect
    )
    note = ReasonField(
        label=gettext_lazy("What was done, or why not"),
        help_text=gettext_lazy("The applicant will read it."),
    )


class AnswerForm(forms.Form):
    result = forms.RegexField(
        rf"\A([0-9a-f]{{16}}|{DISAGREE})\Z",
        error_messages=dict.fromkeys(
            ("required", "invalid"), gettext_lazy("Choose a result, or disagree.")
        ),
    )


@page(READERS)
def cases(request: Visit) -> HttpResponse:
    shown = paginate(request, selectors.assisted_cases(request.user))
    return render(request, "clients/cases.html", {"page": shown})


@page(READERS)
def case(request: Visit, case_id: int) -> HttpResponse:
    user = request.user
    found = selectors.assisted_case(user, case_id)
    may_apply = found.kind == found.Kind.CLIENT and not found.closed_at
    own = (annexes.ASSISTANCE_FORM, annexes.POSITIONS_FORM, annexes.COLLATERAL_FORM)
    context = {
        "case": found,
        "applications": found.applications.select_related("paper"),
        "lots": selectors.assisted_lots(user).filter(round__case=found),
        "balance": results.balance_of(found),
        "kinds": [kind for kind in kinds_for(user) if may_apply and kind in own],
    }
    return render(request, "clients/case.html", context)


@page(STAFF, FORM)
def outcome(request: Visit, application_id: int) -> HttpResponse:
    found = selectors.application_for(request.user, application_id)

    def act(**values: str) -> Done:
        applying.record_outcome(actor=request.user, application=found, **values)
        return Done(applying.page_of(found.case), _("Recorded. The applicant is told."))

    return form_page(
        request,
        OutcomeForm,
        act,
        title=str(found),
        intro=_(
            "A transfer is made only once both sides pass the check of their risk resources. "
            "This record cannot be changed."
        ),
        case=found.case,
        back=applying.page_of(found.case),
    )


@page(READERS, FORM)
def result(request: Visit, lot_id: int) -> HttpResponse:
    user = request.user
    lot = selectors.assisted_lot(user, lot_id)
    if request.method == "POST":
        require_role(user, CHIEF_OPERATORS)

    def act(result: str) -> Done:
        confirming.confirm(actor=user, lot=lot, result=None if result == DISAGREE else result)
        return Done(confirming.page_of(lot), _("Your answer is recorded."))

    followed = results.follow(user, lot)
    return form_page(
        request,
        AnswerForm,
        act,
        template="clients/result.html",
        followed=followed,
        asked=followed.answer == confirming.Answer.AWAITED and user.role in CHIEF_OPERATORS,
        lot=lot,
        round=lot.round,
    )
