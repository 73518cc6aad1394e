from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.emergency import desk, holding, mailbox
from bidding.emergency.models import Message
from bidding.models import Lot, Phase, Round
from groundwork.roles import Role
from groundwork.slots import AGENDA, NAVIGATION, PANELS, Link, Panel, Task
from members.models import User

BEFORE_THE_CLOSE = (Phase.ANNOUNCED, Phase.OPEN)


@NAVIGATION.add
def queue(user: User) -> Iterator[Link]:
    if user.oversees:
        yield Link("emergency-queue", _("Emergency desk"), Message.objects.waiting().count())


@AGENDA.add
def work(user: User) -> Iterator[Task]:
    if user.role != Role.STAFF:
        return
    url = reverse("emergency-queue")
    if desk.has_seat(user) and Message.objects.waiting().exists():
        yield Task(_("Key the emergency forms that are waiting"), url)
    if (box := mailbox.current()) and (box.failure or box.clock_differs):
        yield Task(_("Look into the emergency mailbox"), url)


def _for_member(lots: list[Lot]) -> Panel:
    context = {"form_lots": lots, "address": settings.EMERGENCY_ADDRESS}
    return Panel("emergency/member_panel.html", context)


@PANELS["round"].add
def round_panel(user: User, round: Round) -> Iterator[Panel]:
    if user.member_id and round.phase in BEFORE_THE_CLOSE:
        yield _for_member(list(round.lots.all()))
    elif user.oversees and round.phase not in (Phase.DECIDED, Phase.CANCELLED):
        hold = holding.hold_on(round)
        context = {
            "hold": hold,
            "warnings": holding.warnings(hold.mailbox),
            "stays_out": desk.stays_out(user, round),
        }
        yield Panel("emergency/staff_panel.html", context)


@PANELS["lot"].add
def lot_panel(user: User, lot: Lot) -> Iterator[Panel]:
    if user.member_id and lot.round.phase in BEFORE_THE_CLOSE:
        yield _for_member([lot])
