from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from cases.deadlines import set_deadline
from cases.services import OPENED, open_case
from tests.access.table import (
    ANYONE,
    MEMBERS,
    OVERSEERS,
    SEATED_DMG,
    STAFF,
    form,
    get,
    people,
    send,
)

CASE = "/cases/<case_id>/"
API = "/api/v1" + CASE
MOVE = "/deadlines/<deadline_id>/move/"
REASON = {"reason": "Because"}
RESOURCES = dict.fromkeys(
    (
        *("house_margin", "client_margin", "default_fund", "house_unpaid", "house_receivable"),
        *("client_unpaid", "client_receivable", "first_tranche", "remaining_reserve"),
    ),
    Decimal(1),
) | {"disclosed_reserve": Decimal(10)}
MISTAKEN = {"case_id": "mistaken_case_id"}


def new_case(world):
    s = world.scenario
    day = s.case.default_date
    return {"service": s.service.pk, "defaulter": s.members["C"].pk, "default_date": day}


def later(world):
    return {"due_at": timezone.now() + timedelta(days=2), **REASON}


ROUTES = [
    get(OVERSEERS | SEATED_DMG | people("recused_dmg"), "/cases/", "/api/v1/cases/"),
    get(OVERSEERS | SEATED_DMG, API),
    get(OVERSEERS, API + "resources/", API + "dmg/", timeless=True),
    get(OVERSEERS, CASE + "survivors/", API + "survivors/", shows=("bidder",), timeless=True),
    get(SEATED_DMG, CASE + "undertaking/", API + "undertaking/", timeless=True),
    send("POST", SEATED_DMG, CASE + "undertaking/", data={"accept": True}, timeless=True),
    send("POST", SEATED_DMG, API + "undertaking/", timeless=True),
    form(STAFF, "/cases/new/", "/api/v1/cases/", new_case, timeless=True),
    form(STAFF, CASE + "resources/", API + "resources/", RESOURCES, method="PATCH", timeless=True),
    form(STAFF, CASE + "discard/", API + "discard/", REASON, using=MISTAKEN, timeless=True),
    form(
        STAFF, CASE + "dmg/<user_id>/recuse/", API + "dmg/<user_id>/recusal/", REASON, timeless=True
    ),
    get(OVERSEERS | MEMBERS, "/api/v1/deadlines/", timeless=True),
    form(STAFF, MOVE, "/api/v1" + MOVE, later, timeless=True),
    get(ANYONE, "/api/v1/announcements/"),
]


def set_up(world):
    s = world.scenario
    mistaken = open_case(
        actor=s.staff, service=s.service, defaulter=s.members["D"], default_date=s.case.default_date
    )
    world.arguments |= {"case_id": s.case.pk, "mistaken_case_id": mistaken.pk, "user_id": s.dmg.pk}
    what = OPENED(case=s.case, defaulter=s.case.defaulter, survivors=0)
    owed = set_deadline(s.case, "table", what, due_at=timezone.now(), article="Art. 5", link="/")
    world.arguments["deadline_id"] = owed.pk
