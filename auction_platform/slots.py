from collections.abc import Iterator

from cases.models import Case
from groundwork.roles import Role
from groundwork.slots import PANELS, Panel
from members.models import User


@PANELS["case"].add
def export(user: User, case: Case) -> Iterator[Panel]:
    """Here, so that it follows the panels of every app."""
    if user.role == Role.AUDITOR:
        yield Panel("losses/export_link.html", {"case": case})
