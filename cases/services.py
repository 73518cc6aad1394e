"""Opening a case, and recording the resources that stand against the default."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Announcement, Case, Survivor
from cases.selectors import members_in_default
from cases.signals import became_permanent, figures_changed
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


def take_case(case: Case, actor: User, *, operational: bool = False, closed: bool = False) -> Case:
    """Begin a staff member's change to a case: lock it, and read it afresh.

    A change says so if it may be made while the default is only `operational`, or once the case
    is `closed`.
    """
    require_role(actor, STAFF)
    lock_case(case.pk)
    case = Case.objects.get(pk=case.pk)
    if case.discarded_at:
        raise OutOfOrder("case_discarded", _("This case was discarded."))
    if case.closed_at and not (closed and case.is_managed):
        message = _("Case %(case)s is closed, so this can no longer be done.")
        raise OutOfOrder("case_closed", message % {"case": case})
    if not (operational or case.is_managed):
        message = _(
            "Case %(case)s is an operational default. "
            "This step has to wait until it is determined to be permanent (Art. 5 and 7)."
        )
        raise OutOfOrder("not_permanent", message % {"case": case})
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


def announce(case: Case, news: Sentence) -> None:
    """Tell the market. Anyone can read it, without signing in."""
    Announcement.objects.create(case=case, code=news.code, data=news.data)
    keep_case(case)


def keep_case(case: Case) -> None:
    """Once the market, other members or clients have heard of a case, it cannot be discarded."""
    Case.objects.filter(pk=case.pk, first_announced_at=None).update(first_announced_at=clock.now())


def fund_of(defaulter: Member, service: ClearingService) -> Decimal:
    if not (own := service.contributions.filter(member=defaulter).first()):
        message = _("%(member)s is not a member of %(service)s.")
        raise Invalid(
            "not_a_member", message % {"member": defaulter, "service": service}, field="defaulter"
        )
    return own.fund


def draft_case(service: ClearingService, defaulter: Member, default_date: date) -> Case:
    """Checked, and not saved."""
    fund = fund_of(defaulter, service)
    if default_date > timezone.localdate(clock.now()):
        raise Invalid("future_date", _("This date lies in the future."), field="default_date")
    case = Case(service=service, defaulter=defaulter, default_date=default_date, default_fund=fund)
    try:
        case.full_clean()
    except ValidationError as error:
        raise Invalid.of_fields("invalid", error.message_dict) from error
    return case


def new_case(service: ClearingService, defaulter: Member, default_date: date) -> Case:
    """A member's default, which is operational until `make_permanent`."""
    save_valid(case := draft_case(service, defaulter, default_date))
    lock_case(case.pk)
    return case


def make_permanent(case: Case, phrase: Phrase, actor: User) -> None:
    """`phrase` is for the trail. It gets the case, the defaulter and the number of survivors."""
    case.permanent_at = clock.now()
    case.save(update_fields=["permanent_at"])
    survivors = len(freeze_survivors(case))
    record_figures(case, phrase(case=case, defaulter=case.defaulter, survivors=survivors), actor)
    became_permanent.send(Case, case=case)


@transaction.atomic
def open_case(
    *, actor: User, service: ClearingService, defaulter: Member, default_date: date
) -> Case:
    """What the approval of `opening.propose_case` does. No page or endpoint calls it."""
    require_role(actor, STAFF)
    case = new_case(service, defaulter, default_date)
    make_permanent(case, OPENED, actor)
    return case


@transaction.atomic
def record_resources(*, actor: User, case: Case, **amounts: Decimal) -> Case:
    case = take_case(case, actor, operational=True, closed=True)
    if case.is_assisted:
        message = _(
            "Neither the CCP's nor the members' resources stand behind this case (Art. 29)."
        )
        raise OutOfOrder("no_mutual_resources", message)
    if changes := audit.amend(case, amounts):
        record_figures(case, RESOURCES_RECORDED(case=case, changes=changes), actor)
    return case


def close(case: Case, actor: User) -> None:
    """The caller has checked that nothing is unfinished. What waits for approval lapses."""
    case.closed_at = clock.now()
    case.save(update_fields=["closed_at"])
    for subject in set(
        pending_for(actor).filter(case_id=case.pk).values_list("subject", flat=True)
    ):
        approvals.lapse(subject=subject, actor=actor)
    live.tell(live.REVIEWERS, case_id=case.pk)
