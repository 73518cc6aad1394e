from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.refusals import NotPermitted

if TYPE_CHECKING:
    from members.models import User


class Role(models.TextChoices):
    STAFF = "staff", gettext_lazy("CCP staff")
    DMG = "dmg", gettext_lazy("Default Management Group")
    AUDITOR = "auditor", gettext_lazy("Auditor")
    CHIEF_OPERATOR = "chief_operator", gettext_lazy("Chief operator")
    TRADER = "trader", gettext_lazy("Trader")
    VIEWER = "viewer", gettext_lazy("Viewer")


Roles = frozenset[Role]

STAFF = Roles({Role.STAFF})
DMG = Roles({Role.DMG})
AUDITORS = Roles({Role.AUDITOR})
OVERSEERS = STAFF | AUDITORS
REVIEWERS = OVERSEERS | DMG
BIDDERS = Roles({Role.CHIEF_OPERATOR, Role.TRADER})
MEMBERS = BIDDERS | {Role.VIEWER}
EVERYONE = Roles(Role)


def require_role(user: "User", roles: Roles) -> None:
    if user.role not in roles:
        raise NotPermitted(
            "wrong_role",
            _("This is not open to your role (%(role)s).") % {"role": Role(user.role).label},
        )
