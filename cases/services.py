"""Opening a case, and recording the resources that stand against the default."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case, Survivor
from cases.selectors import members_in_default
from cases.signals import figures_changed
from groundwork import clock, live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Member, User
from oversight import approvals, audit
from oversight.selectors import pending_for

OPENED = Phrase(
    "case.opened",
    gettext_noop(
        "Opened case %(case)s against %(defaulter)s, "
        "and froze the contributions of %(survivors)s members."
    ),
)
RESOURCES_RECORDED = Phrase(
    "case.resources_recorded",
    gettext_noop("Changed the resources of case %(case)s: %(changes)s."),
)
DISCARDED = Phrase("case.discarded", gettext_noop("Discarded case %(case)s. Reason: %(reason)s"))


def take_case(case: Case, actor: User) -> Case:
    """Begin a staff member's change to a case: lock it, and read it afresh."""
    require_role(actor, STAFF)
    lock_case(case.pk)
    case = Case.objects.get(pk=case.pk)
    if case.discarded_at:
        raise OutOfOrder("case_discarded", _("This case was discarded."))
    return case


def record_figures(case: Case, change: Sentence, actor: User) -> None:
    """End a change to figures that the loss allocation reads."""
    audit.record(change, actor=actor, case_id=case.pk)
    figures_changed.send(Case, case=case, cause=change)
    live.tell(live.REVIEWERS, case_id=case.pk)


def freeze_survivors(case: Case) -> list[Survivor]:
    """Copy the contributions of the members that are not in permanent default."""
    return Survivor.objects.bulk_create(
        Survivor(case=case, member_id=row.member_id, fund=row.fund, supplementary=row.supplementary)
        for row in case.service.contributions.exclude(member__in=members_in_default(case.service))
    )


@transaction.atomic
def open_case(
    *, actor: User, service: ClearingService, defaulter: Member, default_date: date
) -> Case:
    require_role(actor, STAFF)
    contributions = {row.member_id: row for row in service.contributions.all()}
    if not (own := contributions.get(defaulter.pk)):
        message = _("%(member)s is not a member of %(service)s.")
        raise Invalid(
            "not_a_member", message % {"member": defaulter, "service": service}, field="defaulter"
        )
    if default_date > timezone.localdate(clock.now()):
        raise Invalid("future_date", _("This date lies in the future."), field="default_date")
    case = Case(
        service=service, defaulter=defaulter, default_date=default_date, default_fund=own.fund
    )
    case.permanent_at = clock.now()
    save_valid(case)
    survivors = freeze_survivors(case)
    record_figures(case, OPENED(case=case, defaulter=defaulter, survivors=len(survivors)), actor)
    return case


@transaction.atomic
def record_resources(*, actor: User, case: Case, **amounts: Decimal) -> Case:
    case = take_case(case, actor)
    if changes := audit.amend(case, amounts):
        record_figures(case, RESOURCES_RECORDED(case=case, changes=changes), actor)
    return case


@transaction.atomic
def discard_case(*, actor: User, case: Case, reason: str) -> None:
    """Put away a case that was opened in error, before any member has heard of it."""
    case = take_case(case, actor)
    approvals.require_reason(reason, _("Say why the case is discarded."))
    if case.first_announced_at:
        raise OutOfOrder(
            "case_announced", _("A round of this case has been announced, so it has to stay.")
        )
    if pending_for(actor).filter(case_id=case.pk).exists():
        raise OutOfOrder("proposal_pending", _("Withdraw the case's open proposals first."))
    case.discarded_at = clock.now()
    case.save(update_fields=["discarded_at"])
    audit.record(DISCARDED(case=case, reason=reason), actor=actor, case_id=case.pk)
