import json

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cases.selectors import case_for
from groundwork.forms import ReasonField
from groundwork.pages import FORM, WRITE, Done, Visit, download, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from losses import finality, jobs, selectors
from losses.empty_pools import empty_pools
from losses.waterfall import Waterfall
from oversight.pages import proposed
from oversight.selectors import pending_for


class FinalityForm(forms.Form):
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("A correction needs one."),
    )


@page(OVERSEERS)
def allocation(request: Visit, allocation_id: int) -> HttpResponse:
    found = selectors.allocation_for(request.user, allocation_id)
    context = {
        "allocation": found,
        "case": found.case,
        "empty_pools": [] if found.later else empty_pools(found.case),  # type: ignore[attr-defined]
        "corrected": finality.corrected_by(found),
        "pending": pending_for(request.user).filter(subject=found.get_absolute_url()),
        "waterfall": Waterfall.of(found.tiers, found.total_loss, found.uncovered),
        "page": paginate(
            request,
            selectors.statements_for(request.user)
            .filter(allocation=found)
            .order_by("-charge", "member__code"),
        ),
    }
    return render(request, "losses/allocation.html", context)


@page(OVERSEERS)
def lines(request: Visit, allocation_id: int) -> HttpResponse:
    found = selectors.allocation_for(request.user, allocation_id)
    payers = selectors.payer_names([found.case_id])
    shown = paginate(request, found.lines.all())
    context = {
        "allocation": found,
        "case": found.case,
        "page": shown,
        "lines": [(line, payers.get(line.payer, line.payer)) for line in shown],
    }
    return render(request, "losses/lines.html", context)


@page(OVERSEERS)
def input_file(request: Visit, allocation_id: int) -> HttpResponse:
    found = selectors.allocation_for(request.user, allocation_id)
    text = json.dumps(selectors.input_of(request.user, found), indent=1, ensure_ascii=False)
    return download(text.encode(), f"losses-{found.case}-v{found.version}.json")


@page(STAFF, WRITE)
def retry(request: Visit, job_id: int) -> HttpResponse:
    job = get_object_or_404(selectors.jobs_for(request.user), pk=job_id)
    jobs.retry(actor=request.user, job=job)
    return Done(job.case.get_absolute_url(), _("The job is queued again.")).respond(request)


@page(STAFF, WRITE)
def start(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    jobs.start(actor=request.user, case=case)
    return Done(case.get_absolute_url(), _("The allocation is queued.")).respond(request)


@page(STAFF, FORM)
def make_final(request: Visit, allocation_id: int) -> HttpResponse:
    found = selectors.allocation_for(request.user, allocation_id)

    def act(reason: str) -> Done:
        return proposed(finality.propose_final(actor=request.user, allocation=found, reason=reason))

    return form_page(
        request,
        FinalityForm,
        act,
        title=_("Make version %(version)s final") % {"version": found.version},
        intro=_(
            "Once a colleague approves, members are told, and calls and recoveries can follow. "
            "A later change makes a correction, which members get only when it is final too."
        ),
        submit=_("Propose"),
        case=found.case,
        back=found.get_absolute_url(),
    )
