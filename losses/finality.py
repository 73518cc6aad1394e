"""Two staff make an allocation final. What is allocated after that is a correction.

Members get each version until one is final, and from then on only final ones. Only a case's latest
version can be made final, under the case's lock, so a job is a correction or not from its start.
"""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import keep_case, take_case
from cases.signals import figures_changed
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from losses.models import Allocation, Finality
from losses.succession import defaults_after, defaults_before, has_haircut
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal

MAKE_FINAL = Phrase(
    "allocation.make_final",
    gettext_noop("Make version %(version)s of case %(case)s final, with a loss of %(loss)s."),
)
FINAL = Phrase(
    "notice.statement_final",
    gettext_noop("Your loss statement for case %(case)s is final (version %(version)s)."),
)
CORRECTED = Phrase(
    "notice.statement_corrected",
    gettext_noop(
        "Your loss statement for case %(case)s is corrected. "
        "Version %(version)s replaces version %(before)s, and shows the difference."
    ),
)


def _finals(case_id: int) -> QuerySet[Allocation]:
    return Allocation.objects.filter(case=case_id, finality__isnull=False).defer("input", "shares")


def corrected_by(allocation: Allocation) -> Allocation | None:
    """The final version that this one corrects."""
    return _finals(allocation.case_id).filter(version__lt=allocation.version).first()


def in_force(case: Case) -> Allocation | None:
    return _finals(case.pk).first()


def require_in_force(case: Case) -> Allocation:
    """Money moves only on a final allocation."""
    if not (allocation := in_force(case)):
        message = _("The loss allocation of case %(case)s has to be made final first.")
        raise OutOfOrder("not_final", message % {"case": case})
    return allocation


def _check(allocation: Allocation) -> None:
    if Finality.objects.filter(allocation=allocation).exists():
        raise OutOfOrder("already_final", _("This version is final already."))
    if allocation.case.allocation_jobs.filter(version__gt=allocation.version).exists():
        raise OutOfOrder(
            "allocation_replaced", _("The figures have changed. Use the latest version.")
        )
    if allocation.provisional:
        raise OutOfOrder(
            "allocation_provisional",
            _("This version is provisional. Every portfolio has to be sold or closed out first."),
        )
    if has_haircut(allocation):
        for earlier in defaults_before(allocation.case):
            # The cap of Annex 5-1 VII spans both, so the earlier haircut has to be known.
            require_in_force(earlier)


@transaction.atomic
def propose_final(*, actor: User, allocation: Allocation, reason: str = "") -> Proposal:
    case = take_case(allocation.case, actor, closed=True)
    _check(allocation)
    if corrected_by(allocation):
        approvals.require_reason(reason, _("Say why the final allocation is corrected."))
    return approvals.propose(
        MAKE_FINAL(
            allocation=allocation.pk,
            version=allocation.version,
            case=case,
            loss=allocation.total_loss,
        ),
        actor=actor,
        subject=allocation.get_absolute_url(),
        case_id=case.pk,
        reason=reason,
    )


@approvals.carries_out(MAKE_FINAL)
def _make_final(proposal: Proposal, approver: User) -> None:
    allocation = Allocation.objects.defer("input").get(pk=proposal.sentence["allocation"])
    _check(allocation)
    Finality.objects.create(allocation=allocation, proposal=proposal)
    keep_case(allocation.case)
    words = {"case": allocation.case, "version": allocation.version}
    before = corrected_by(allocation)
    notify(
        list(allocation.statements.values_list("member", flat=True)),
        CORRECTED(**words, before=before.version) if before else FINAL(**words),
        link=reverse("statements"),
    )
    if has_haircut(allocation) or (before and has_haircut(before)):
        for case in defaults_after(allocation.case):
            lock_case(case.pk)
            case.refresh_from_db()
            figures_changed.send(Case, case=case, cause=proposal.sentence)
