from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cases.models import Case
from cases.selectors import deadlines_for
from groundwork import clock
from groundwork.forms import MomentField, ReasonField, model_form
from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from members.models import ClearingService
from members.paperwork.selectors import papers_for
from oversight.pages import proposed
from oversight.selectors import pending_for
from proceedings.determination import curing, letters, permanence, selectors, services
from proceedings.determination.models import Ground, LatePayment, Measure, MissedPayment
from proceedings.determination.selectors import page_of

MeasureForm = model_form(Measure, ["kind", "details"])


class MissedPaymentForm(
    model_form(MissedPayment, ["obligation", "amount", "receivable", "penalty_percent"]),  # type: ignore[misc]
    model_form(Case, ["service", "defaulter"]),  # type: ignore[misc]
):
    due_at = MomentField(label=gettext_lazy("Time at which it was due"))
    field_order = ["service", "defaulter", "obligation", "amount", "due_at"]


class LatePaymentForm(model_form(LatePayment, ["amount", "reference"])):  # type: ignore[misc]
    paid_at = MomentField(label=gettext_lazy("Time at which it arrived"))


class CureForm(forms.Form):
    reason = ReasonField(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed if the member paid late, or missed a second payment."),
    )


class PermanentForm(model_form(Case, ["defaulter"])):  # type: ignore[misc]
    services = forms.ModelMultipleChoiceField(
        ClearingService.objects.all(),
        label=gettext_lazy("Clearing services"),
        widget=forms.CheckboxSelectMultiple,
    )
    ground = forms.ChoiceField(
        label=gettext_lazy("Ground"), choices=Ground.choices, widget=forms.RadioSelect
    )
    reason = ReasonField(
        label=gettext_lazy("What happened"), help_text=gettext_lazy("The member reads this.")
    )


@page(OVERSEERS | MEMBERS)
def determination(request: Visit, case_id: int) -> HttpResponse:
    user = request.user
    case = selectors.default_for(user, case_id)
    keys = (services.LETTER, services.PERFORMANCE)
    context = {
        "case": case,
        "arrears": selectors.Arrears(case),
        "deadlines": deadlines_for(user).filter(case=case, key__in=keys),
        "papers": papers_for(user).filter(case_id=case.pk, kind_code__in=letters.CODES),
        "pending": pending_for(user).filter(subject=page_of(case)),
    }
    return render(request, "determination/determination.html", context)


@page(OVERSEERS | MEMBERS)
def notice(request: Visit, case_id: int) -> HttpResponse:
    found = selectors.notice_for(request.user, case_id)
    return render(request, "determination/notice.html", {"notice": found, "case": found.case})


@page(STAFF, FORM)
def missed_payment(request: Visit) -> HttpResponse:
    def act(**values: Any) -> Done:
        case = services.record_missed_payment(actor=request.user, **values)
        return Done(page_of(case), _("The missed payment is recorded, and the member is told."))

    return form_page(
        request,
        MissedPaymentForm,
        act,
        title=_("Record a missed payment"),
        intro=_(
            "This opens a case in operational default, or adds to the one that is open. "
            "The member has until the same time on the next business day (Art. 5)."
        ),
        submit=_("Record it"),
        back=reverse("cases"),
    )


@page(STAFF, FORM)
def late_payment(request: Visit, missed_id: int) -> HttpResponse:
    missed = selectors.missed_payment_for(request.user, missed_id)

    def act(**values: Any) -> Done:
        services.record_late_payment(actor=request.user, missed=missed, **values)
        return Done(page_of(missed.case), _("Saved."))

    return form_page(
        request,
        LatePaymentForm,
        act,
        initial={"amount": missed.outstanding, "paid_at": clock.now()},
        title=_("Record the payment"),
        intro=str(missed),
        case=missed.case,
        back=page_of(missed.case),
    )


@page(STAFF, FORM)
def measure(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.default_for(request.user, case_id)

    def act(**values: Any) -> Done:
        services.take_measure(actor=request.user, case=case, **values)
        return Done(page_of(case), _("Saved."))

    return form_page(
        request,
        MeasureForm,
        act,
        title=_("Record a measure"),
        intro=_("Carry it out in the clearing system. This records it, and tells the member."),
        case=case,
        back=page_of(case),
    )


@page(STAFF, FORM)
def cure(request: Visit, case_id: int) -> HttpResponse:
    case = selectors.default_for(request.user, case_id)

    def act(reason: str) -> Done:
        return proposed(curing.propose_cure(actor=request.user, case=case, reason=reason))

    return form_page(
        request,
        CureForm,
        act,
        title=_("Confirm that the default is cured"),
        intro=_("This ends the case and its measures, and tells the member its penalty."),
        submit=_("Propose"),
        case=case,
        back=page_of(case),
    )


@page(STAFF, FORM)
def permanent(request: Visit, case_id: int | None = None) -> HttpResponse:
    case = None
    initial: dict[str, Any] = {"ground": Ground.OTHER}
    if case_id is not None:
        case = selectors.default_for(request.user, case_id)
        borne_out = (each for each in Ground if permanence.holds(each, case))
        initial = {
            "defaulter": case.defaulter_id,
            "services": [case.service_id],
            "ground": next(borne_out),
        }

    def act(**values: Any) -> Done:
        return proposed(permanence.propose_permanent(actor=request.user, **values))

    return form_page(
        request,
        PermanentForm,
        act,
        initial=initial,
        title=_("Determine a permanent default"),
        intro=_(
            "Once a colleague approves, the member gets its notice, the market is told, and the "
            "member can no longer bid. The other members' contributions are frozen then, so bring "
            "them up to date first. It cannot be undone (Art. 5, 7 and 8)."
        ),
        submit=_("Propose"),
        case=case,
        back=page_of(case) if case else reverse("cases"),
    )
