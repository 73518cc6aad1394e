from collections.abc import Iterator

from cases.models import Case
from cases.slots import MILESTONES
from groundwork.slots import PANELS, Panel
from members.models import User
from proceedings.closing.closing import CLOSE
from proceedings.closing.timeline import timeline

MILESTONES.add(CLOSE)


@PANELS["case-end"].add
def timeline_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees:
        yield Panel("closing/panel.html", {"timeline": timeline(case)})
