"""A chief operator is not one of the table's people: `tests/proceedings/futures/` plays one."""

from decimal import Decimal

from django.utils import timezone

from proceedings.futures import transferring
from tests.access.table import MEMBERS, OVERSEERS, STAFF, UNSEALED, form, get, people, send
from tests.proceedings.futures import exchange

API = "/api/v1"
DAY, STATEMENT = "/futures/days/<day_id>/", "/futures/statements/<statement_id>/"
TRANSFER, TEMPLATE = "/futures/transfers/<transfer_id>/", "/futures/templates/<layout>.<extension>"
# The futures service is made in one phase only, since it has nothing to do with a round.
ACTS, READS, CHIEF = STAFF & UNSEALED, OVERSEERS & UNSEALED, people("chief")
IDS = ("day_id", "statement_id", "transfer_id")
OWN = {"timeless": True, "using": {name: f"futures_{name}" for name in IDS}}
REASON = {"reason": "Agreed"}
PAYMENT = {"amount": Decimal(1), "reference": "P1"}


def twins(allowed, *paths):
    return get(allowed, *paths, *(API + path for path in paths), **OWN)


def day(world):
    service = world.arguments["futures_service"]
    files = exchange.tables(positions=None, trades=None, collateral=None)
    return {"service": service, "date": exchange.days_ago(1), **files}


def approval(world):
    return {"date": exchange.days_ago(1), **REASON}


ROUTES = [
    get(OVERSEERS | MEMBERS, "/futures/", API + "/futures/statements/", **OWN),
    get(OVERSEERS | MEMBERS, API + "/futures/transfers/", **OWN),
    get(OVERSEERS, API + "/futures/days/", **OWN),
    form(ACTS, "/futures/days/new/", API + "/futures/days/", day, **OWN),
    twins(READS, DAY, DAY + "input.json", STATEMENT, STATEMENT + "input.json"),
    form(ACTS, DAY + "publish/", API + DAY + "publishing/", REASON, **OWN),
    form(ACTS, STATEMENT + "payment/", API + STATEMENT + "payments/", PAYMENT, **OWN),
    send("POST", ACTS, STATEMENT + "case/", API + STATEMENT + "case/", **OWN),
    twins(STAFF, TEMPLATE),
    form(CHIEF, "/futures/transfers/new/", API + "/futures/transfers/", **OWN),
    get(READS, TRANSFER, API + TRANSFER + "books/", **OWN),
    send("POST", CHIEF, TRANSFER + "agree/", API + TRANSFER + "agreement/", **OWN),
    send("POST", CHIEF, TRANSFER + "confirm/", API + TRANSFER + "confirmation/", **OWN),
    form(ACTS, TRANSFER + "approve/", API + TRANSFER + "approval/", approval, **OWN),
    form(ACTS, TRANSFER + "stop/", API + TRANSFER + "stopping/", REASON, **OWN),
]


def set_up(world):
    found = [0] * len(IDS)
    if world.phase == "unsealed":
        x = exchange.Exchange(world.scenario)
        x.publish(x.upload(due_at=timezone.now()), "Called by telephone")
        call, transfer = x.statement("B"), x.apply()
        transferring.agree(actor=x.chief("C"), transfer=transfer)
        found = [x.upload(ago=2).pk, call.pk, transfer.pk]
        world.arguments["futures_service"] = x.service.pk
    world.arguments |= {f"futures_{name}": pk for name, pk in zip(IDS, found, strict=True)}
