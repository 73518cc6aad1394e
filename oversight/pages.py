from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.forms import ReasonForm
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page, paginate
from groundwork.roles import AUDITORS, OVERSEERS
from oversight import approvals, selectors
from oversight.approvals import APPROVERS
from oversight.models import AuditEntry, Proposal


class TrailFilter(forms.Form):
    kind = forms.ChoiceField(
        label=gettext_lazy("Kind"),
        choices=[("", gettext_lazy("All")), *AuditEntry.Kind.choices],
        required=False,
    )
    actor = forms.CharField(label=gettext_lazy("Operator ID"), required=False)
    case = forms.IntegerField(widget=forms.HiddenInput, required=False)


def proposed(proposal: Proposal) -> Done:
    return Done(proposal.subject, _("Proposed. Nothing happens until a colleague approves it."))


@page(OVERSEERS | APPROVERS)
def proposals(request: Visit) -> HttpResponse:
    settled = selectors.proposals_for(request.user).exclude(state=Proposal.State.PENDING)
    context = {"pending": selectors.pending_for(request.user), "page": paginate(request, settled)}
    return render(request, "oversight/proposals.html", context)


@page(OVERSEERS | APPROVERS)
def proposal(request: Visit, proposal_id: int) -> HttpResponse:
    found = selectors.proposal_for(request.user, proposal_id)
    context = {"proposal": found, "pending": [found] if found.is_pending else []}
    return render(request, "oversight/proposal.html", context)


@page(APPROVERS, WRITE)
def approve(request: Visit, proposal_id: int) -> HttpResponse:
    found = selectors.proposal_for(request.user, proposal_id)
    approvals.approve(proposal=found, actor=request.user)
    return Done(found.subject, _("Approved and carried out.")).respond(request)


@page(APPROVERS, FORM)
def reject(request: Visit, proposal_id: int) -> HttpResponse:
    found = selectors.proposal_for(request.user, proposal_id)
    own = found.proposer_id == request.user.pk

    def act(reason: str = "") -> Done:
        approvals.reject(proposal=found, actor=request.user, reason=reason)
        return Done(reverse("proposals"), _("The proposal is closed. Nothing was carried out."))

    title = _("Withdraw the proposal") if own else _("Reject the proposal")
    form = forms.Form if own else ReasonForm
    back = found.get_absolute_url()
    return form_page(request, form, act, title=title, intro=found, submit=title, back=back)


@page(AUDITORS)
def audit_trail(request: Visit) -> HttpResponse:
    form = TrailFilter(request.GET)
    entries = selectors.audit_trail(**form.cleaned_data) if form.is_valid() else []
    return render(
        request,
        "oversight/audit_trail.html",
        {"form": form, "page": paginate(request, entries)},
        status=400 if form.errors else 200,
    )
