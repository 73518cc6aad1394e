from decimal import Decimal

from cases.services import open_case
from tests.access.table import OVERSEERS, SEATED_DMG, STAFF, form, get, people, send

CASE = "/cases/<case_id>/"
API = "/api/v1" + CASE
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
]


def set_up(world):
    s = world.scenario
    mistaken = open_case(
        actor=s.staff, service=s.service, defaulter=s.members["D"], default_date=s.case.default_date
    )
    world.arguments |= {"case_id": s.case.pk, "mistaken_case_id": mistaken.pk, "user_id": s.dmg.pk}
