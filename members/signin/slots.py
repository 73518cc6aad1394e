from collections.abc import Iterator

from django.utils.translation import gettext as _

from groundwork.slots import FOOTER, NAVIGATION, Link
from members.models import User


@NAVIGATION.add
def accounts(user: User) -> Iterator[Link]:
    if user.oversees:
        yield Link("accounts", _("Accounts"))


@FOOTER.add
def security(user: User) -> Iterator[Link]:
    yield Link("security", _("Password and app"))
