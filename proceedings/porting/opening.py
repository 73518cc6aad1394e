"""Which defaults have porting, and how it begins (Art. 10 and 11)."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import Account, Case
from cases.services import take_case
from cases.signals import became_permanent
from groundwork import clock
from groundwork.figures import listing
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Member, User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from portfolios.models import Portfolio
from proceedings.porting.models import GeneralMember, Porting
from proceedings.porting.standing import LEDGER
from proceedings.porting.steps import record, take_porting

Status = Portfolio.Status
TIME_FOR_LEDGER = timedelta(hours=2)

MARKED = Phrase(
    "porting.general_member",
    gettext_noop("Recorded where %(member)s is a general clearing member: %(services)s."),
)
BEGUN = Phrase("porting.begun", gettext_noop("Began porting. The client list is due at %(due)s."))
HAND_IN = Phrase(
    "porting.due.ledger",
    gettext_noop("%(defaulter)s hands in its client list and margin ledger (Annex 6)"),
)
ASKED = Phrase(
    "notice.client_ledger",
    gettext_noop(
        "Case %(case)s: hand in your client list and margin ledger (Annex 6) by %(due)s, and tell "
        "your clients of the default (Art. 11)."
    ),
)
END = Phrase(
    "porting.no_clients", gettext_noop("End porting in case %(case)s: there are no clients.")
)


@transaction.atomic
def mark_general(*, actor: User, member: Member, services: Collection[ClearingService]) -> None:
    require_role(actor, STAFF)
    member = Member.objects.select_for_update(no_key=True).get(pk=member.pk)
    own = set(member.contributions.values_list("service", flat=True))
    if foreign := [service for service in services if service.pk not in own]:
        message = _("%(member)s is not a member of %(service)s.")
        words = {"member": member, "service": listing(foreign)}
        raise Invalid("not_a_member", message % words, field="services")
    member.general_in.all().delete()
    GeneralMember.objects.bulk_create(GeneralMember(member=member, service=s) for s in {*services})
    audit.record(MARKED(member=member, services=list(services) or None), actor=actor)


@receiver(became_permanent)
def begin_if_general(case: Case, **_kwargs: Any) -> None:
    general = case.defaulter.general_in.filter(service=case.service)
    if case.kind == Case.Kind.MEMBER and general.exists():
        _begin(case, None)


@transaction.atomic
def begin(*, actor: User, case: Case) -> Porting:
    """For a defaulter that had not been recorded as a general clearing member."""
    case = take_case(case, actor)
    if obstacle := obstacle_to_beginning(case):
        raise OutOfOrder("cannot_begin_porting", obstacle)
    return _begin(case, actor)


def obstacle_to_beginning(case: Case) -> str:
    if case.kind != Case.Kind.MEMBER or not case.permanent_at or case.closed_at:
        return _("Porting follows a clearing member's permanent default only (Art. 10).")
    if Porting.objects.filter(case=case).exists():
        return _("Porting has begun already.")
    if case.portfolios.filter(account=Account.CLIENT).exclude(status=Status.NEW).exists():
        return _("Clients' positions have been split or offered, so it is too late (Art. 17).")
    return ""


def _begin(case: Case, actor: User | None) -> Porting:
    porting = Porting.objects.create(case=case)
    case.portfolios.filter(account=Account.CLIENT).update(status=Status.RESERVED)
    due, link = clock.now() + TIME_FOR_LEDGER, porting.get_absolute_url()
    what, article = HAND_IN(defaulter=case.defaulter), gettext_noop("Art. 11")
    deadlines.set_deadline(
        case, LEDGER, what, due_at=due, article=article, link=link, member=case.defaulter
    )
    notify([case.defaulter_id], ASKED(case=case, due=due), link=link)
    record(porting, BEGUN(due=due), actor)
    return porting


def _take_unlisted(case_id: int) -> Porting:
    if (porting := take_porting(case_id)).source:
        raise OutOfOrder("clients_listed", _("The clients are listed, so porting has to go on."))
    return porting


@transaction.atomic
def propose_end(*, actor: User, porting: Porting, reason: str) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say how you know that the defaulter has no clients."))
    case = _take_unlisted(porting.pk).case
    subject = case.get_absolute_url()
    return approvals.propose(
        END(case=case), actor=actor, subject=subject, case_id=case.pk, reason=reason
    )


@approvals.carries_out(END)
def _end(proposal: Proposal, approver: User) -> None:
    porting = _take_unlisted(proposal.case_id or 0)
    porting.case.portfolios.filter(status=Status.RESERVED).update(status=Status.NEW)
    deadlines.end(porting.case, LEDGER)
    approvals.lapse(subject=porting.get_absolute_url(), actor=approver)
    porting.delete()
