from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from cases.selectors import case_for
from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from oversight.pages import proposed
from proceedings.closing import closing
from proceedings.closing.disclosure import disclosed_case, uses
from proceedings.closing.report import Report


@page(STAFF, FORM)
def close(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act() -> Done:
        return proposed(closing.propose_close(actor=request.user, case=case))

    return form_page(
        request,
        forms.Form,
        act,
        template="closing/close.html",
        title=_("Close the case"),
        submit=_("Propose"),
        case=case,
        unfinished=closing.unfinished(case),
        back=case.get_absolute_url(),
    )


@page(OVERSEERS)
def report(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    return render(request, "closing/report.html", {"case": case, "report": Report(case)})


@page(OVERSEERS | MEMBERS)
def disclosure(request: Visit, case_id: int) -> HttpResponse:
    case = disclosed_case(request.user, case_id)
    return render(request, "closing/disclosure.html", {"case": case, "uses": uses(case)})
