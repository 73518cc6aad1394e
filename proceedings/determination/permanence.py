"""Two staff determine a permanent default, in one service or several (Art. 5, 7, 8; Annex 3)."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.locks import lock_round
from bidding.models import Round
from cases import deadlines
from cases.models import Case
from cases.services import announce, fund_of, make_permanent, new_case, take_case
from cases.signals import became_permanent
from groundwork import clock, live
from groundwork.figures import listing
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Member, User
from members.notices import notify
from members.paperwork.models import Paper
from oversight import approvals
from oversight.models import Proposal
from proceedings.determination.letters import COMMITMENT, GRACE_PERIOD
from proceedings.determination.models import DefaultNotice, Ground, Obligation
from proceedings.determination.selectors import Arrears, member_cases, page_of
from proceedings.determination.services import LETTER, PERFORMANCE

ANSWERED_BY: dict[str, tuple[str, ...]] = {
    Ground.NO_LETTER: (COMMITMENT, GRACE_PERIOD),
    Ground.UNPAID: (GRACE_PERIOD,),
}

DETERMINE = Phrase(
    "determination.determine",
    gettext_noop("Find %(member)s in permanent default in: %(services)s. Ground: %(why)s."),
)
DETERMINED = Phrase(
    "determination.permanent",
    gettext_noop(
        "%(defaulter)s is in permanent default in case %(case)s. "
        "The contributions of %(survivors)s members are frozen."
    ),
)
NOTICE = Phrase(
    "notice.permanent_default",
    gettext_noop("The CCP has found %(member)s to be in permanent default in %(service)s."),
)
UNPAID = Phrase(
    "determination.unpaid", gettext_noop("%(obligation)s: %(amount)s, due at %(due_at)s")
)
OWED = Phrase("determination.owed", gettext_noop("By %(due_at)s: %(what)s"))
ANNOUNCED = Phrase(
    "announcement.permanent_default",
    gettext_noop("%(member)s is in permanent default in %(service)s (case %(case)s)."),
)


def _take_cases(member: Member, services: Sequence[ClearingService], actor: User) -> list[Case]:
    """Those that the member has in these services, locked in the order of their ids."""
    current = member_cases().filter(defaulter=member, service__in=services)
    cases = [
        take_case(case, actor, operational=True, closed=True)
        for case in current.exclude(permanent_at=None, closed_at__isnull=False).order_by("pk")
    ]
    for case in cases:
        if case.closed_at or DefaultNotice.objects.filter(case=case).exists():
            message = _("%(member)s is in permanent default in %(service)s already.")
            words = {"member": member, "service": case.service}
            raise OutOfOrder("already_permanent", message % words)
    for service in set(services) - {case.service for case in cases}:
        fund_of(member, service)
    return cases


def holds(ground: str, case: Case) -> bool:
    """Whether the record bears a ground out. Another event is for staff to judge."""
    if ground == Ground.OTHER:
        return True
    if ground == Ground.REPEATED:
        return case.missed_payments.count() > 1
    missed = deadlines.is_missed(case, PERFORMANCE if ground == Ground.UNPAID else LETTER)
    return missed and not _forms_in_review(ground, [case])


def _forms_in_review(ground: str, cases: Sequence[Case]) -> list[Paper]:
    """Each was sent in time, and would take the ground away if it were approved."""
    sent = Paper.objects.filter(
        case_id__in=[case.pk for case in cases], kind_code__in=ANSWERED_BY.get(ground, ())
    )
    return [paper for paper in sent if paper.is_with_staff]


def _check(ground: str, cases: Sequence[Case]) -> None:
    """A ground in one service is enough for all of them."""
    if ground != Ground.OTHER and not any(holds(ground, case) for case in cases):
        if papers := _forms_in_review(ground, cases):
            message = _("Approve or send back what the member sent in time (Art. 5): %(forms)s.")
            raise OutOfOrder("form_in_review", message % {"forms": listing(papers)}, field="ground")
        message = _(
            "The record does not bear out this ground in any of these services (Art. 5). "
            "Wait for the deadline, or choose another ground."
        )
        raise OutOfOrder("ground_not_met", message, field="ground")


@transaction.atomic
def propose_permanent(
    *, actor: User, defaulter: Member, services: Sequence[ClearingService], ground: str, reason: str
) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say what happened. The notice repeats it."))
    if not (services := sorted(set(services), key=lambda service: service.pk)):
        raise Invalid("no_service", _("Choose at least one service."), field="services")
    cases = _take_cases(defaulter, services, actor)
    _check(ground, cases)
    step = DETERMINE(
        member=defaulter,
        member_id=defaulter.pk,
        services=services,
        service_ids=[service.pk for service in services],
        ground=str(ground),
        why=Ground(ground).label,
    )
    # An approval locks its proposal's case first, so that is the one with the lowest id.
    return approvals.propose(
        step,
        actor=actor,
        subject=page_of(cases[0]) if cases else defaulter.get_absolute_url(),
        case_id=cases[0].pk if cases else None,
        reason=reason,
    )


@approvals.carries_out(DETERMINE)
def _determine(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    member = Member.objects.get(pk=step["member_id"])
    services = list(ClearingService.objects.filter(pk__in=step["service_ids"]).order_by("pk"))
    cases = {case.service_id: case for case in _take_cases(member, services, approver)}
    _check(step["ground"], list(cases.values()))
    today = timezone.localdate(clock.now())
    for service in services:
        case = cases.get(service.pk) or new_case(service, member, today)
        if not case.permanent_at:
            deadlines.end(case, LETTER, PERFORMANCE)
            approvals.lapse(subject=page_of(case), actor=approver)
            make_permanent(case, DETERMINED, approver)
        _give_notice(case, step["ground"], proposal.reason)
        announce(case, ANNOUNCED(member=member, service=service, case=case))


def _give_notice(case: Case, ground: str, reason: str) -> None:
    """It names the deadlines that the default has just set off, such as those of porting."""
    unpaid = [
        UNPAID(obligation=Obligation(each.obligation).label, amount=left, due_at=each.due_at)
        for each in (row.missed for row in Arrears(case).rows)
        if (left := each.outstanding)
    ]
    owed = [
        OWED(due_at=deadline.due_at, what=deadline.sentence)
        for deadline in case.deadlines.filter(ended_at=None)
        if deadline.member_id in (None, case.defaulter_id)
    ]
    words = {"member": case.defaulter, "service": case.service}
    whole = NOTICE(**words, reason=reason, unpaid=unpaid, owed=owed)
    notice = DefaultNotice.objects.create(
        case=case, ground=ground, code=whole.code, data=whole.data
    )
    notify([case.defaulter_id], NOTICE(**words), link=notice.get_absolute_url())


@receiver(became_permanent)
def disqualify(case: Case, **_kwargs: Any) -> None:
    """Wait for the bids and decisions in flight. Those that follow see the default (promise 1)."""
    under_way = (Round.State.ANNOUNCED, Round.State.UNSEALED)
    for round in Round.objects.filter(case__service=case.service_id, state__in=under_way).order_by(
        "pk"
    ):
        lock_round(round.pk)
        live.tell([*live.REVIEWERS, live.member(case.defaulter_id)], case_id=round.case_id)
