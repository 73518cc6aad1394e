"""The CCP's side of a form: one officer reviews it, and another approves what was reviewed."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import User
from members.paperwork import blanks, filing
from members.paperwork.models import Paper
from oversight import approvals
from oversight.models import Proposal

State = Paper.State

APPROVE = Phrase("paper.approve", gettext_noop("%(paper)s: %(effect)s"))
APPROVED = Phrase("paper.approved", gettext_noop("Approved and carried out: %(paper)s."))
RETURNED = Phrase("paper.returned", gettext_noop("Sent back: %(paper)s. Reason: %(reason)s"))


@transaction.atomic
def effect_of(paper: Paper) -> Sentence:
    return paper.kind.examine(paper, blanks.read(paper.kind, paper.values))


@transaction.atomic
def review(*, actor: User, paper: Paper, scan: int) -> Proposal:
    """`scan` is the one that the reviewer looked at."""
    require_role(actor, STAFF)
    paper = filing.lock(paper)
    filing.require_state(paper, paper.state == State.SUBMITTED)
    if scan != paper.scan_id:
        raise OutOfOrder(
            "other_scan",
            _("The form was sent again since you opened it. Review it afresh."),
            field="scan",
        )
    step = APPROVE(
        paper=filing.name_of(paper), paper_id=paper.pk, scan=scan, effect=effect_of(paper)
    )
    paper.state = State.REVIEWED
    paper.save()
    subject = paper.get_absolute_url()
    return approvals.propose(step, actor=actor, subject=subject, case_id=paper.case_id)


@transaction.atomic
def send_back(*, actor: User, paper: Paper, reason: str) -> Paper:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say what the filer has to put right."))
    paper = filing.lock(paper)
    filing.require_state(paper, paper.is_with_staff)
    paper.state, paper.reason = State.RETURNED, reason
    paper.save()
    approvals.lapse(subject=paper.get_absolute_url(), actor=actor)
    filing.record(paper, RETURNED, actor, reason=reason)
    filing.tell_filer(paper, RETURNED(paper=filing.name_of(paper), reason=reason))
    return paper


def _review_again(proposal: Proposal, actor: User) -> None:
    """A colleague's reason for rejecting a review is not meant for the filer."""
    Paper.objects.filter(pk=proposal.sentence["paper_id"]).update(state=State.SUBMITTED)


@approvals.carries_out(APPROVE, abandon=_review_again)
def _approve(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    paper = Paper.objects.get(pk=step["paper_id"])
    if paper.scan_id != step["scan"] or effect_of(paper) != step["effect"]:
        raise OutOfOrder(
            "changed_meanwhile",
            _("This would no longer do what was reviewed. Reject it, and review the form afresh."),
        )
    paper.kind.carry_out(paper, blanks.read(paper.kind, paper.values), approver)
    paper.state, paper.settled_at = State.APPROVED, clock.now()
    paper.save()
    filing.tell_filer(paper, APPROVED(paper=filing.name_of(paper)))
