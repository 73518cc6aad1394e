"""Two staff close a case once nothing is unfinished, and its outcome is disclosed (Art. 7)."""

from collections.abc import Iterator

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.results import result_of
from bidding.settlement.selectors import UNSETTLED, notices
from cases import services
from cases.models import Case
from cases.slots import UNFINISHED
from groundwork.figures import listing
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from losses.finality import in_force
from losses.wording import TIERS
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from portfolios.models import Portfolio
from proceedings.closing.disclosure import uses

CLOSE = Phrase("case.close", gettext_noop("Close case %(case)s."))
CLOSED = Phrase(
    "announcement.closed",
    gettext_noop(
        "The management of the default of %(member)s in %(service)s is complete (case %(case)s). "
        "Auction rounds: %(rounds)s. Resources drawn on: %(tiers)s."
    ),
)
DISCLOSED = Phrase(
    "notice.case_closed",
    gettext_noop("Case %(case)s is closed. See which resources it used."),
)


def unfinished(case: Case) -> list[str]:
    return [*_own_checks(case), *UNFINISHED.gather(case)]


def _own_checks(case: Case) -> Iterator[str]:
    for deadline in case.deadlines.filter(ended_at=None):
        words = {"what": deadline, "article": deadline.citation}
        yield _("Still owed (%(article)s): %(what)s.") % words
    # What an applicant does not sell stays its own.
    undecided = (Portfolio.Status.OFFERED,) if case.is_assisted else Portfolio.HELD
    if held := case.portfolios.filter(status__in=undecided):
        yield _("Not yet sold, closed out or returned (Art. 7): %(portfolios)s.") % {
            "portfolios": listing(held)
        }
    if notices().filter(UNSETTLED, lot__round__case=case).exists():
        yield _("An award is not yet paid and transferred (Art. 7(ix)).")
    if case.shares_losses and not _is_allocated(case):
        yield _("The latest loss allocation has to be made final (Art. 7(x)).")
    waiting = Proposal.objects.filter(case_id=case.pk, state=Proposal.State.PENDING)
    if waiting.exclude(code=CLOSE.code).exists():
        yield _("A proposal in this case is waiting for approval.")


def _is_allocated(case: Case) -> bool:
    if latest := case.allocation_jobs.values_list("version", flat=True).first():
        return (final := in_force(case)) is not None and final.version == latest
    return not result_of(case).parts


def _take_finished(case: Case, actor: User) -> Case:
    case = services.take_case(case, actor)
    if left := unfinished(case):
        raise OutOfOrder("unfinished", " ".join(left))
    return case


@transaction.atomic
def propose_close(*, actor: User, case: Case) -> Proposal:
    case = _take_finished(case, actor)
    subject = case.get_absolute_url()
    return approvals.propose(CLOSE(case=case), actor=actor, subject=subject, case_id=case.pk)


@approvals.carries_out(CLOSE)
def _close(proposal: Proposal, approver: User) -> None:
    case = _take_finished(Case(pk=proposal.case_id), approver)
    services.close(case, approver)
    if not case.shares_losses:
        return
    news = CLOSED(
        member=case.defaulter,
        service=case.service,
        case=case,
        rounds=case.rounds.count(),
        tiers=[TIERS[use.tier] for use in uses(case) if use.extent != use.Extent.NONE] or None,
    )
    services.announce(case, news)
    survivors = list(case.survivors.values_list("member", flat=True))
    notify(survivors, DISCLOSED(case=case), link=reverse("case-disclosure", args=[case.pk]))
