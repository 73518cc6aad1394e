from decimal import Decimal

from django.utils import timezone

from tests.access.table import DECIDED, DMG, OVERSEERS, STAFF, form, get
from tests.scenario import SWAPS

ONE = "/portfolios/<portfolio_id>/"
API = "/api/v1" + ONE
LIST = "/api/v1/cases/<case_id>/portfolios/"
FILE = "portfolio.<extension>"
AMOUNTS = {"settled_value": Decimal(1), "costs": Decimal(2)}
SPARE = {"portfolio_id": "spare_portfolio_id"}


def valuation(world):
    return {"value": Decimal(-5), "risk": Decimal(1), "as_of": timezone.localdate()}


def portfolio(world):
    return {"name": "New", "account": "house", "file": SWAPS, **valuation(world), **AMOUNTS}


ROUTES = [
    get(OVERSEERS | DMG, ONE, API, LIST, shows=("portfolio", "valuation")),
    get(OVERSEERS | DMG, ONE + FILE, API + FILE, shows=("valuation",), timeless=True),
    get(OVERSEERS | DMG, API + "positions/", timeless=True),
    get(STAFF, "/portfolios/template.<extension>", timeless=True),
    form(STAFF, "/cases/<case_id>/portfolios/new/", LIST, portfolio, timeless=True),
    form(STAFF - DECIDED, ONE + "revalue/", API + "valuations/", valuation, shown=STAFF),
    form(STAFF, ONE + "amend/", API, AMOUNTS, method="PATCH", timeless=True),
    form(STAFF, ONE + "remove/", API, method="DELETE", using=SPARE, timeless=True),
]


def set_up(world):
    spare = world.scenario.load("Spare")
    world.arguments |= {"portfolio_id": world.portfolio.pk, "spare_portfolio_id": spare.pk}
