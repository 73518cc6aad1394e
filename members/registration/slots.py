from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from groundwork.roles import Role
from groundwork.slots import AGENDA, NAVIGATION, PANELS, Link, Panel, Task
from members.models import Member, User
from members.signin.lockout import with_locks


@NAVIGATION.add
def institution(user: User) -> Iterator[Link]:
    if user.role == Role.CHIEF_OPERATOR:
        yield Link("institution", _("Institution"))


@AGENDA.add
def tokens_to_collect(user: User) -> Iterator[Task]:
    if user.member_id and user.tokens.filter(digest=None, revoked_at=None).exists():
        yield Task(_("Collect your API token"), reverse("tokens"))


@PANELS["member"].add
def people(user: User, member: Member) -> Iterator[Panel]:
    if user.oversees:
        yield Panel("registration/people.html", {"people": with_locks(member.users.all())})
