"""What the apps above add to a case, and what a case adds to the pages of others."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cases.models import Announcement, Case
from cases.postponing import MOVE
from cases.selectors import deadlines_for
from cases.services import OPENED
from groundwork.phrases import Phrase
from groundwork.roles import MEMBERS, STAFF
from groundwork.slots import AGENDA, PANELS, Panel, Slot, Task
from members.models import User

# In words, what has still to be done before the case can be closed.
UNFINISHED: Slot[[Case], str] = Slot()

# The audit entries and approved steps that a case's timeline shows. None may hold a bid's price.
MILESTONES: set[Phrase] = {OPENED, MOVE}


@AGENDA.add
def deadlines(user: User) -> Iterator[Task]:
    if user.role not in STAFF | MEMBERS:
        return
    for deadline in deadlines_for(user):
        text = _("Missed: %(what)s") % {"what": deadline} if deadline.is_missed else str(deadline)
        url = deadline.link if user.member_id else deadline.get_absolute_url()
        yield Task(text, url, deadline.due_at, deadline.case_id)


@PANELS["publications"].add
def announcements(user: object, subject: None) -> Iterator[Panel]:
    yield Panel("cases/announcements.html", {"announcements": Announcement.objects.all()})
