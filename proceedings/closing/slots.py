from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.settlement.selectors import UNSETTLED, notices
from cases.models import Case
from cases.selectors import cases_for, standing_deadlines
from cases.slots import MILESTONES
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, PANELS, Panel, Task
from losses.models import Finality
from members.models import User
from oversight.selectors import pending_for
from portfolios.models import Portfolio
from proceedings.closing.closing import CLOSE
from proceedings.closing.timeline import timeline

MILESTONES.add(CLOSE)


@AGENDA.add
def cases_near_their_end(user: User) -> Iterator[Task]:
    """One query for all cases. The page behind the link has the whole check."""
    if user.role not in STAFF:
        return
    case = OuterRef("pk")
    sold = Portfolio.objects.filter(case=case, status=Portfolio.Status.SOLD)
    for each in cases_for(user).filter(
        Exists(Finality.objects.filter(allocation__case=case))
        | Q(Exists(sold), ~Q(kind=Case.Kind.MEMBER)),
        ~Exists(standing_deadlines().filter(case=case)),
        ~Exists(notices().filter(UNSETTLED, lot__round__case=case)),
        ~Exists(pending_for(user).filter(case_id=case)),
        closed_at=None,
    ):
        yield Task(_("Close the case"), reverse("case-close", args=[each.pk]), case_id=each.pk)


@PANELS["case-end"].add
def timeline_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees:
        yield Panel("closing/panel.html", {"timeline": timeline(case)})
