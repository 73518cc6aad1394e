"""What is owed in a case, and by when. Each caller holds the case's lock."""

from datetime import datetime

from django.utils.translation import gettext as _

from cases.models import Case, Deadline
from groundwork import clock, live
from groundwork.figures import moment
from groundwork.phrases import Sentence
from groundwork.refusals import OutOfOrder
from members.models import Member
from oversight import approvals


def set_deadline(
    case: Case,
    key: str,
    what: Sentence,
    *,
    due_at: datetime,
    article: str,
    link: str,
    member: Member | None = None,
) -> Deadline:
    """Setting a key again replaces its deadline."""
    values = {
        "code": what.code,
        "data": what.data,
        "article": article,
        "link": link,
        "member": member,
        "due_at": due_at,
        "ended_at": None,
    }
    case.deadlines.filter(key=key).exclude(due_at=due_at, ended_at=None).update(reminded="")
    deadline = Deadline.objects.update_or_create(case=case, key=key, defaults=values)[0]
    _tell(deadline)
    return deadline


def require_in_time(case: Case, key: str, at: datetime | None = None) -> None:
    """`at` is when the thing was handed in, if that was before now."""
    deadline = case.deadlines.get(key=key)
    if (at or clock.now()) >= deadline.due_at:
        message = _(
            "The deadline passed at %(due)s (%(article)s): %(what)s. "
            "Two of the CCP's staff can move it, with a reason."
        )
        words = {"due": moment(deadline.due_at), "article": deadline.citation, "what": deadline}
        raise OutOfOrder("deadline_missed", message % words)


def is_missed(case: Case, key: str) -> bool:
    return case.deadlines.filter(key=key, ended_at=None, due_at__lte=clock.now()).exists()


def end(case: Case, *keys: str) -> None:
    """They were met, or are no longer owed."""
    for deadline in case.deadlines.filter(key__in=keys, ended_at=None):
        deadline.ended_at = clock.now()
        deadline.save(update_fields=["ended_at"])
        approvals.lapse(subject=deadline.get_absolute_url(), actor=None)
        _tell(deadline)


def _tell(deadline: Deadline) -> None:
    owing = [live.member(deadline.member_id)] if deadline.member_id else []
    live.tell([live.OVERSEERS, *owing], case_id=deadline.case_id)
