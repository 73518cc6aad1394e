from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from groundwork.roles import STAFF
from groundwork.slots import AGENDA, Task
from members.mailing.selectors import undelivered
from members.models import User


@AGENDA.add
def mail_trouble(user: User) -> Iterator[Task]:
    if user.role in STAFF and undelivered().exists():
        yield Task(
            _("Some mail has not gone out. See who has to be told another way."), reverse("mail")
        )
