"""Two staff find that an operational default is made good, which ends its case (Art. 5, 6)."""

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import close
from cases.slots import UNFINISHED
from groundwork.figures import money
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.determination.selectors import Arrears, page_of
from proceedings.determination.services import PERFORMANCE, take_operational

CURE = Phrase(
    "determination.cure",
    gettext_noop("End case %(case)s as cured, with a penalty of %(penalty)s for %(member)s."),
)
CURED = Phrase(
    "notice.cured",
    gettext_noop(
        "The operational default of case %(case)s is cured, and its measures are lifted. "
        "The penalty is %(penalty)s."
    ),
)


def _step(case: Case, reason: str) -> Sentence:
    if (arrears := Arrears(case)).outstanding:
        message = _("%(amount)s is still outstanding, so the default is not cured (Art. 5).")
        raise OutOfOrder("still_outstanding", message % {"amount": money(arrears.outstanding)})
    if unfinished := UNFINISHED.gather(case):
        raise OutOfOrder("unfinished", " ".join(unfinished))
    last = case.missed_payments.aggregate(at=Max("payments__paid_at"))["at"]
    if len(arrears.rows) > 1 or last >= case.deadlines.get(key=PERFORMANCE).due_at:
        message = _(
            "The member paid after the deadline, or missed a second payment. "
            "By Art. 5 that is a permanent default, so say why it is cured all the same."
        )
        approvals.require_reason(reason, message)
    return CURE(case=case, member=case.defaulter, penalty=arrears.penalty, missed=len(arrears.rows))


@transaction.atomic
def propose_cure(*, actor: User, case: Case, reason: str = "") -> Proposal:
    case = take_operational(case, actor)
    return approvals.propose(
        _step(case, reason), actor=actor, subject=page_of(case), case_id=case.pk, reason=reason
    )


@approvals.carries_out(CURE)
def _cure(proposal: Proposal, approver: User) -> None:
    case, step = take_operational(Case(pk=proposal.case_id), approver), proposal.sentence
    if _step(case, proposal.reason)["missed"] != step["missed"]:
        message = _("Another payment was missed since. Propose it again.")
        raise OutOfOrder("proposal_outdated", message)
    close(case, approver)
    notify([case.defaulter_id], CURED(case=case, penalty=step["penalty"]), link=page_of(case))
