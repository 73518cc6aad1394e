from datetime import timedelta

from tests.access.table import (
    ANNOUNCED,
    CLOSED,
    DECIDED,
    INVITED,
    KNOW_THE_ROUND,
    OPEN,
    OVERSEERS,
    SEATED_DMG,
    SIGNED_IN,
    STAFF,
    TRADERS,
    UNSEALED,
    form,
    get,
    send,
)

ROUND = "/rounds/<round_id>/"
API = "/api/v1" + ROUND
NEW = "/cases/<case_id>/rounds/"
REASON = {"reason": "Because"}
EXTENDERS = STAFF & (ANNOUNCED | OPEN)
CANCELLERS = EXTENDERS | STAFF & CLOSED
GET_THE_RECORD = (OVERSEERS | SEATED_DMG) & UNSEALED | KNOW_THE_ROUND & DECIDED


def announcement(world):
    opens_at = world.scenario.round.now + timedelta(hours=1)
    window = {"opens_at": opens_at, "closes_at": opens_at + timedelta(hours=1)}
    return {"portfolios": [world.arguments["spare_portfolio_id"]], **window, **REASON}


def extension(world):
    return {"closes_at": world.scenario.round.closes_at + timedelta(hours=1), **REASON}


ROUTES = [
    get(SIGNED_IN, "/api/v1/rounds/"),
    get(KNOW_THE_ROUND, API),
    get(KNOW_THE_ROUND, ROUND, API + "lots/", shows=("portfolio",)),
    get(OVERSEERS, API + "bidders/"),
    get(INVITED, API + "terms/"),
    get(TRADERS, ROUND + "terms/"),
    send("POST", TRADERS, ROUND + "terms/", data={"accept": True}),
    send("POST", TRADERS, API + "terms/"),
    form(STAFF, NEW + "new/", "/api/v1" + NEW, announcement, timeless=True),
    send("POST", STAFF & OPEN, ROUND + "remind/", API + "reminder/"),
    form(EXTENDERS, ROUND + "extend/", API + "extension/", extension, shown=STAFF),
    form(CANCELLERS, ROUND + "cancel/", API + "cancellation/", REASON, shown=STAFF),
    send("POST", STAFF & CLOSED, ROUND + "unseal/", API + "unsealing/"),
    get(GET_THE_RECORD, ROUND + "closing-record.json", API + "closing-record/"),
]


def set_up(world):
    world.arguments["round_id"] = world.scenario.round.pk
