import json

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from groundwork.pages import WRITE, Done, Visit, download, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from losses import jobs, selectors
from losses.waterfall import Waterfall


@page(OVERSEERS)
def allocation(request: Visit, allocation_id: int) -> HttpResponse:
    found = selectors.allocation_for(request.user, allocation_id)
    context = {
        "allocation": found,
        "case": found.case,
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
    payers = {
        row.member.code: str(row.member) for row in found.case.survivors.select_related("member")
    }
    payers |= {"defaulter": _("Defaulter"), "ccp": _("CCP")}
    shown = paginate(request, found.lines.all())
    context = {
        "allocation": found,
        "case": found.case,
        "page": shown,
        "lines": [(line, payers[line.payer]) for line in shown],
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


@page(MEMBERS)
def statements(request: Visit) -> HttpResponse:
    shown = paginate(request, selectors.statements_for(request.user))
    context = {"page": shown, "coming": selectors.statement_is_coming(request.user)}
    return render(request, "losses/statements.html", context)


@page(MEMBERS | OVERSEERS)
def statement(request: Visit, statement_id: int) -> HttpResponse:
    found, sections = selectors.read_statement(request.user, statement_id)
    context = {"statement": found, "allocation": found.allocation, "sections": sections}
    return render(request, "losses/statement.html", context)
