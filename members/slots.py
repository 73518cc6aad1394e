from collections.abc import Iterator

from django.utils.translation import gettext as _

from groundwork.slots import FOOTER, Link
from members.models import User


@FOOTER.add
def tokens(user: User) -> Iterator[Link]:
    yield Link("tokens", _("API tokens"))
