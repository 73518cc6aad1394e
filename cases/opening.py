"""Two staff open a case on a default that was determined elsewhere, or discard a mistaken one."""

from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import services
from cases.models import Case
from cases.signals import discarded
from groundwork import clock, live
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Member, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from oversight.selectors import pending_for

OPEN = Phrase(
    "case.open",
    gettext_noop(
        "Open a case: %(defaulter)s is in permanent default in %(service)s since %(date)s."
    ),
)
DISCARD = Phrase("case.discard", gettext_noop("Discard case %(case)s, of %(failed)s."))
STRUCK_OUT = Phrase(
    "notice.case_discarded", gettext_noop("Case %(case)s was opened in error, and is discarded.")
)


def _on_the_list(place: str) -> str:
    """The case has no page before the one step, or after the other."""
    return f"{reverse('cases')}#{place}"


@transaction.atomic
def propose_case(
    *, actor: User, service: ClearingService, defaulter: Member, default_date: date
) -> Proposal:
    require_role(actor, STAFF)
    services.draft_case(service, defaulter, default_date)
    ids = {"service_id": service.pk, "defaulter_id": defaulter.pk}
    step = OPEN(defaulter=defaulter, service=service, date=default_date, **ids)
    return approvals.propose(
        step, actor=actor, subject=_on_the_list(f"{service.pk}-{defaulter.pk}")
    )


@approvals.carries_out(OPEN)
def _open(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    services.open_case(
        actor=approver,
        service=ClearingService.objects.get(pk=step["service_id"]),
        defaulter=Member.objects.get(pk=step["defaulter_id"]),
        default_date=step["date"],
    )


def _take_unheard_of(case: Case, actor: User) -> Case:
    case = services.take_case(case, actor, operational=True)
    if case.first_announced_at:
        raise OutOfOrder(
            "case_announced",
            _("Members or the market have heard of this case, so it has to stay."),
        )
    if pending_for(actor).filter(case_id=case.pk).exists():
        raise OutOfOrder("proposal_pending", _("Withdraw the case's open proposals first."))
    return case


@transaction.atomic
def propose_discard(*, actor: User, case: Case, reason: str) -> Proposal:
    case = _take_unheard_of(case, actor)
    approvals.require_reason(reason, _("Say why the case is discarded."))
    failed = case.party or case.defaulter
    return approvals.propose(
        DISCARD(case=case, failed=failed),
        actor=actor,
        subject=_on_the_list(case.reference),
        case_id=case.pk,
        reason=reason,
    )


@approvals.carries_out(DISCARD)
def _discard(proposal: Proposal, approver: User) -> None:
    case = _take_unheard_of(Case(pk=proposal.case_id), approver)
    case.discarded_at = clock.now()
    case.save(update_fields=["discarded_at"])
    discarded.send(Case, case=case)
    # A defaulter hears of a case that staff opened only when something is asked of it.
    if not case.shares_losses or case.deadlines.filter(member=case.defaulter_id).exists():
        notify([case.defaulter_id], STRUCK_OUT(case=case), link=reverse("notices"))
    live.tell(live.REVIEWERS, case_id=case.pk)
