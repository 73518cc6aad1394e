from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from groundwork.roles import Role
from groundwork.slots import AGENDA, NAVIGATION, PANELS, Link, Panel, Task
from members.models import User
from members.paperwork.filing import name_of
from members.paperwork.models import Paper
from members.paperwork.selectors import kinds_for, papers_for

State = Paper.State


@NAVIGATION.add
def forms(user: User) -> Iterator[Link]:
    if user.oversees or kinds_for(user):
        yield Link("papers", _("Forms"))


@AGENDA.add
def waiting_forms(user: User) -> Iterator[Task]:
    if user.role == Role.STAFF:
        text, papers = _("Review: %(paper)s"), Paper.objects.filter(state=State.SUBMITTED)
    elif kinds_for(user):
        text = _("Finish and send: %(paper)s")
        papers = papers_for(user).filter(state__in=(State.DRAFT, State.RETURNED))
    else:
        return
    # The oldest few: a flood of public forms must not bury a case's deadlines.
    for paper in papers.order_by("id")[:5]:
        yield Task(
            text % {"paper": name_of(paper)}, paper.get_absolute_url(), case_id=paper.case_id
        )


@PANELS["sign-in"].add
def public_forms(user: Any, subject: None) -> Iterator[Panel]:
    yield Panel("paperwork/public.html", {"kinds": kinds_for(None)})
