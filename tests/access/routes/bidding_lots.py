from datetime import timedelta

from tests.access.table import (
    AUDITOR,
    DECIDED,
    DMG,
    DRAFT,
    INVITED,
    OVERSEERS,
    SEE_PRICES,
    STAFF,
    UNSEALED,
    form,
    get,
)

LOT = "/lots/<lot_id>/"
API = "/api/v1" + LOT
FILE = "portfolio.<extension>"
REVIEWERS = OVERSEERS | DMG - DRAFT
STUDY = REVIEWERS | INVITED
ADVICE = {"recommendation": "accept", "comment": "Fair"}
STANDING = ("losing price", "winning price")


def sale(world):
    return {"pseudonym": (world.pseudonyms or ["C10"])[0], "reason": "Best"}


def failure(world):
    return {"next_round_at": world.scenario.round.now + timedelta(days=1), "reason": "Too low"}


ROUTES = [
    get(STUDY, LOT, shows=("valuation", *STANDING)),
    get(STUDY, API, LOT + FILE, API + FILE, shows=("valuation",)),
    get(STUDY, API + "positions/"),
    get(INVITED, API + "stake/"),
    get(SEE_PRICES, API + "ranking/", shows=STANDING),
    get(AUDITOR & DECIDED, LOT + "history/", shows=("bidder", "replaced price", *STANDING)),
    get(REVIEWERS, API + "advice/"),
    form(DMG & UNSEALED, LOT + "advise/", API + "advice/", ADVICE, shown=DMG - DRAFT),
    form(STAFF & UNSEALED, LOT + "sell/", API + "sale/", sale, shown=STAFF & SEE_PRICES),
    # This lot sells whole, so nobody can award it in parts.
    form(frozenset(), LOT + "award/", API + "awards/", shown=STAFF & SEE_PRICES),
    form(STAFF & UNSEALED, LOT + "fail/", API + "failure/", failure, shown=STAFF),
]


def set_up(world):
    world.arguments["lot_id"] = world.scenario.lot.pk
