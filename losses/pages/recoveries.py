from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cases.models import ZERO
from cases.selectors import case_for
from groundwork.pages import FORM, Done, Visit, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from losses import recoveries, selectors
from losses.forms import RecoveryForm
from oversight.pages import proposed
from oversight.selectors import pending_for


@page(OVERSEERS)
def overview(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    recorded = selectors.recoveries_for(request.user).filter(defaulter=case.defaulter)
    context = {
        "case": case,
        "pending": pending_for(request.user).filter(subject=request.path),
        "page": paginate(request, recorded),
    }
    return render(request, "losses/recoveries.html", context)


@page(STAFF, FORM)
def record(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act(**values: Any) -> Done:
        return proposed(recoveries.propose_recovery(actor=request.user, case=case, **values))

    return form_page(
        request,
        RecoveryForm,
        act,
        initial={"expenses": ZERO},
        title=_("Record a recovery"),
        intro=_(
            "Once a colleague approves, it goes to those who bore the loss, in the rulebook's "
            "order, across all the services of this default. Nobody gets more than they paid."
        ),
        submit=_("Propose"),
        case=case,
        back=reverse("recoveries", args=[case.pk]),
    )


@page(OVERSEERS)
def recovery(request: Visit, recovery_id: int) -> HttpResponse:
    found = get_object_or_404(selectors.recoveries_for(request.user), pk=recovery_id)
    shown = paginate(request, found.repayments.select_related("case__service"))
    payers = selectors.payer_names({row.case_id for row in shown})
    rows = [(row, payers.get(row.payer, row.payer)) for row in shown]
    context = {"recovery": found, "page": shown, "repayments": rows}
    return render(request, "losses/recovery.html", context)
