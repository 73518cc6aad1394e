"""What surrounds every page: the CCP's name, the navigation, and in the demo its guide."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from auction_platform.demo.guide import demo_bar
from groundwork.figures import ccp_name
from groundwork.roles import Role
from groundwork.slots import FOOTER, NAVIGATION, Link
from members.models import User
from members.notices import unread_for
from oversight.approvals import APPROVERS, objection
from oversight.selectors import pending_for


def _navigation(user: User) -> list[Link]:
    if user.member_id:
        links = [
            Link("home", _("Auctions")),
            Link("statements", _("Statements")),
            Link("notices", _("Notices"), unread_for(user).count()),
        ]
    else:
        links = [Link("home", _("Today")), Link("cases", _("Cases"))]
    if user.oversees or user.role in APPROVERS:
        others = pending_for(user).exclude(proposer=user) if user.role in APPROVERS else ()
        waiting = sum(not objection(proposal, user) for proposal in others)
        links.append(Link("proposals", _("Approvals"), waiting))
    if user.oversees:
        links.append(Link("members", _("Members")))
    if user.role == Role.AUDITOR:
        links.append(Link("audit", _("Audit trail")))
    return links


def frame(request: HttpRequest) -> dict[str, Any]:
    user = request.user
    return {
        "ccp_name": ccp_name(),
        "currency": settings.CURRENCY,
        "socket_port": settings.SOCKET_PORT,
        "navigation": _navigation(user) + NAVIGATION.gather(user) if isinstance(user, User) else [],
        "footer": FOOTER.gather(user) if isinstance(user, User) else [],
        "demo": demo_bar() if settings.DEMO_MODE else None,
        # A page that refreshes itself must not use up the messages meant for the next one.
        "refreshing": "X-Refresh" in request.headers,
    }
