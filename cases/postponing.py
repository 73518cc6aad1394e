"""Two staff move a deadline, with a reason. That is how a missed one is excused."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Deadline
from cases.services import take_case
from cases.signals import deadline_news
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal

MOVE = Phrase(
    "deadline.move", gettext_noop("Move a deadline from %(before)s to %(due_at)s: %(what)s")
)
MOVED = Phrase(
    "notice.deadline_moved",
    gettext_noop("A deadline in case %(case)s has moved to %(due_at)s: %(what)s"),
)


def _take(deadline: Deadline, actor: User) -> Deadline:
    take_case(deadline.case, actor, operational=True)
    deadline = Deadline.objects.get(pk=deadline.pk)
    if deadline.ended_at:
        raise OutOfOrder("deadline_ended", _("This is no longer owed."))
    return deadline


@transaction.atomic
def propose_move(*, actor: User, deadline: Deadline, due_at: datetime, reason: str) -> Proposal:
    deadline = _take(deadline, actor)
    approvals.require_reason(reason, _("Say why the deadline is moved."))
    if due_at <= deadline.now or due_at == deadline.due_at:
        message = _("Give a new time that lies in the future.")
        raise Invalid("bad_deadline", message, field="due_at")
    step = MOVE(deadline=deadline.pk, what=deadline.sentence, before=deadline.due_at, due_at=due_at)
    subject = deadline.get_absolute_url()
    return approvals.propose(
        step, actor=actor, subject=subject, case_id=deadline.case_id, reason=reason
    )


@approvals.carries_out(MOVE)
def _move(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    deadline = _take(Deadline.objects.get(pk=step["deadline"]), approver)
    if deadline.due_at != step["before"] or step["due_at"] <= deadline.now:
        raise OutOfOrder(
            "proposal_outdated",
            _("The deadline has changed since, or the new time has passed. Propose it again."),
        )
    deadline.due_at, deadline.reminded = step["due_at"], ""
    deadline.save(update_fields=["due_at", "reminded"])
    news = MOVED(case=deadline.case, due_at=deadline.due_at, what=deadline.sentence)
    if deadline.member_id:
        notify([deadline.member_id], news, link=deadline.link)
    deadline_news.send(Deadline, deadline=deadline, news=news)
