from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cases.models import ZERO
from cases.selectors import case_for
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from losses import calls, finality
from losses.forms import CallsForm, PaymentForm
from losses.models import Call, CallKind
from oversight.pages import proposed
from oversight.selectors import pending_for


@page(OVERSEERS)
def overview(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    allocation = finality.in_force(case)
    context = {
        "case": case,
        "allocation": allocation,
        "uncalled": [
            (kind.label, sum(calls.uncalled(allocation, kind).values(), ZERO))
            for kind in CallKind
            if allocation
        ],
        "pending": pending_for(request.user).filter(case_id=case.pk, code=calls.MAKE_CALLS.code),
        "page": paginate(request, calls.balances(case=case)),
    }
    return render(request, "losses/calls.html", context)


@page(STAFF, FORM)
def make(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act(**values: Any) -> Done:
        return proposed(calls.propose_calls(actor=request.user, case=case, **values))

    return form_page(
        request,
        CallsForm,
        act,
        initial={"due_at": calls.usual_due_time()},
        title=_("Make calls"),
        intro=_(
            "Each member is called for what the final allocation took from it of that kind, "
            "less earlier calls."
        ),
        submit=_("Propose"),
        case=case,
        back=reverse("calls", args=[case.pk]),
    )


@page(STAFF, FORM)
def pay(request: Visit, call_id: int) -> HttpResponse:
    call = get_object_or_404(Call, pk=call_id)
    (balance,) = calls.balances(case=call.case, member=call.member, kind=call.kind)
    back = reverse("calls", args=[call.case_id])

    def act(**values: Any) -> Done:
        calls.record_payment(actor=request.user, call=call, **values)
        return Done(back, _("The payment is recorded."))

    return form_page(
        request,
        PaymentForm,
        act,
        initial={"amount": balance.outstanding, "paid_on": timezone.localdate()},
        title=_("Record a payment"),
        intro=f"{call.member} · {balance.kind.label}",
        submit=_("Record the payment"),
        case=call.case,
        back=back,
    )
