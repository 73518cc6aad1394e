from decimal import Decimal

from django.utils import timezone

from proceedings.forced import files
from proceedings.forced.models import Settlement
from tests.access.table import MEMBERS, OVERSEERS, STAFF, UNSEALED, form, get
from tests.proceedings.forced import market

API = "/api/v1"
CASE, POSITION = "/cases/<case_id>/", "/listed-positions/<position_id>/"
FILL, SETTLEMENT = "/listed-fills/<fill_id>/", "/listed-settlements/<settlement_id>/"
INPUT, TEMPLATE = SETTLEMENT + "<calculation>.json", "/listed-templates/<layout>.<extension>"
# A listed case is made in one phase only, since it has nothing to do with a round.
ACTS, READS = STAFF & UNSEALED, OVERSEERS & UNSEALED
OWN = {
    "timeless": True,
    "using": {name: f"listed_{name}" for name in ("case_id", "position_id", "settlement_id")},
}
GOODS = {"timeless": True, "using": {"position_id": "commodity_id"}}
REASON = {"reason": "Agreed"}
POSITIONS = {"file": files.POSITIONS.write(["K2,house,short,5,1,9"])}
FORCED = {"price": "42", "file": market.TRADES, "order_cancelled": True, **REASON}


def step(page, endpoint, data):
    return form(ACTS, page, API + endpoint, data, **OWN)


def order(world):
    return {"lots": 5, "limit": "44", "until": market.soon(), **REASON}


def fill(world):
    return {"reference": "T9", "date": timezone.localdate(), "lots": 1, "price": "45"}


def fills(world):
    return {"file": files.FILLS.write([f"T9,{timezone.localdate()},K1,house,sell,1,45"])}


def delivery(**terms):
    usual = {"price": "50", "rate": "2", "file": market.HOLDINGS, **REASON}
    return lambda world: {**usual, **terms, "due_at": market.soon()}


DISTRIBUTION = POSITION + "delivery-distribution/"
CASH = POSITION + "cash-compensation/"
PAYMENT = SETTLEMENT + "payment/"

ROUTES = [
    get(READS, CASE + "listed-positions/", API + CASE + "listed-positions/", **OWN),
    step(CASE + "listed-positions/load/", CASE + "listed-positions/", POSITIONS),
    step(CASE + "listed-fills/load/", CASE + "listed-fills/", fills),
    get(READS, POSITION, API + POSITION, SETTLEMENT, API + SETTLEMENT + "shares/", **OWN),
    step(POSITION + "order/", POSITION + "orders/", order),
    step(POSITION + "fill/", POSITION + "fills/", fill),
    step(POSITION + "forced-settlement/", POSITION + "forced-settlement/", FORCED),
    step(CASH, CASH, delivery(market_price="47", passed_on="50")),
    form(ACTS, DISTRIBUTION, API + DISTRIBUTION, delivery(lots=1, margin=Decimal(1)), **GOODS),
    step(FILL + "strike-out/", FILL + "striking-out/", REASON),
    step(PAYMENT, PAYMENT, {"amount": Decimal(800), "reference": "P1"}),
    get(READS, INPUT, API + INPUT, **OWN),
    get(STAFF, TEMPLATE, API + TEMPLATE, **OWN),
    get(MEMBERS, "/closed-lots/", API + "/closed-lots/", API + "/closed-positions/", **OWN),
]


def set_up(world):
    ids = (
        "listed_case_id",
        "listed_position_id",
        "listed_settlement_id",
        "fill_id",
        "commodity_id",
    )
    found = [0] * len(ids)
    if world.phase == "unsealed":
        m = market.Market(world.scenario)
        m.s.approve(m.compensate())
        m.order(lots=60)
        found = [m.case.pk, m.position.pk, Settlement.objects.get().pk, m.fill(lots=30).pk]
        found.append(market.Market(m.s, "commodity").position.pk)
    world.arguments |= dict(zip(ids, found, strict=True))
    world.arguments |= {"calculation": "cash-compensation", "layout": "trades"}
