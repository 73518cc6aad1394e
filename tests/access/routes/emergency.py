"""`staff` sits at the desk here. Staff who do not are tried in tests/bidding/emergency/."""

from datetime import timedelta

from bidding.emergency import intake
from bidding.emergency.models import Seat, Sight
from groundwork import clock
from groundwork.roles import Role
from tests.access.table import INVITED, OVERSEERS, STAFF, form, get, send
from tests.bidding.emergency.mails import mail, scan

API = "/api/v1"
LOT, ROUND = "/lots/<lot_id>/", "/rounds/<round_id>/"
DESK = "/emergency/"
MESSAGE = DESK + "messages/<message_id>/"
FILE = MESSAGE + "files/<number>/"
TIMELESS = {"timeless": True}
ITS = {"using": {"message_id": "emergency_message_id", "number": "emergency_file"}, **TIMELESS}
# This world has no mailbox.
NOBODY = frozenset()
SCAN = scan()


def seat(world):
    return {"officer": world.scenario.approver.pk, "seated": True}


def upload(world):
    return {"file": SCAN, "received_at": clock.now() - timedelta(days=1)}


def keying(world):
    s = world.scenario
    return {"member": s.members["A"].pk, "lot": s.lot.pk, "kind": "withdrawal", "checked": True}


ROUTES = [
    get(INVITED, LOT + "emergency-form/", LOT + "emergency-form.html", shows=("portfolio",)),
    get(INVITED, API + LOT + "emergency-form.html"),
    get(OVERSEERS, API + ROUND + "emergency-hold/", **TIMELESS),
    form(
        NOBODY,
        ROUND + "mailbox-waiver/",
        API + ROUND + "mailbox-waiver/",
        {"reason": "Down"},
        shown=STAFF,
        **TIMELESS,
    ),
    send("POST", NOBODY, DESK + "mailbox-reading/", API + DESK + "mailbox-reading/", **TIMELESS),
    get(OVERSEERS, DESK, API + DESK + "desk/", API + DESK + "messages/", **TIMELESS),
    form(STAFF, DESK + "desk/", API + DESK + "desk/", seat, **TIMELESS),
    form(STAFF, DESK + "upload/", API + DESK + "messages/", upload, **TIMELESS),
    get(OVERSEERS, MESSAGE, **ITS),
    send("POST", STAFF, MESSAGE + "open/", API + MESSAGE + "opening/", **ITS),
    get(STAFF, FILE, API + FILE, **ITS),
    form(STAFF, MESSAGE + "key/", API + MESSAGE + "keyings/", keying, **ITS),
    form(
        STAFF, MESSAGE + "set-aside/", API + MESSAGE + "setting-aside/", {"ground": "seal"}, **ITS
    ),
]


def set_up(world):
    """The message is older than the round, so it neither holds it back nor bars anyone from it."""
    s = world.scenario
    s.account("free_officer", Role.STAFF)
    Seat.objects.create(officer=s.staff)
    message = intake.queue_mail(content=mail(SCAN), received_at=clock.now() - timedelta(days=1))
    Sight.objects.create(message=message, officer=s.staff)
    world.arguments |= {"emergency_message_id": message.pk, "emergency_file": 0}
