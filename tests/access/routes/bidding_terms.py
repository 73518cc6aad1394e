from decimal import Decimal

from tests.access.table import CANCELLED, DMG, OVERSEERS, STAFF, form, get

TERMS = "/portfolios/<portfolio_id>/auction-terms/"
# The planted portfolio is free for another round only once its round is cancelled.
OFFERED = {"portfolio_id": "offered_id"}

ROUTES = [
    form(
        STAFF & CANCELLED,
        TERMS,
        "/api/v1" + TERMS,
        {"reserve": Decimal(-9)},
        shown=STAFF,
        method="PUT",
        using=OFFERED,
    ),
    get(OVERSEERS | DMG, "/api/v1" + TERMS, using=OFFERED),
    get(OVERSEERS, "/api/v1/cases/<case_id>/results/"),
]


def set_up(world):
    world.arguments["offered_id"] = world.portfolio.pk
