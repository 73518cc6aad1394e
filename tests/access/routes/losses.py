from decimal import Decimal

from portfolios.services import amend_portfolio
from tests.access.table import (
    BIDDERS_PEOPLE,
    DECIDED,
    MEMBERS,
    OVERSEERS,
    SEE_PRICES,
    STAFF,
    UNSEALED,
    get,
    send,
)

API = "/api/v1"
ONE = "/allocations/<allocation_id>/"
RETRY = "/allocation-jobs/<job_id>/retry/"
STATEMENT = "/statements/<statement_id>/"
BIDS = ("bidder", "losing price", "winning price")

ROUTES = [
    get(SEE_PRICES & UNSEALED, API + "/lots/<lot_id>/reach/"),
    get(OVERSEERS, API + "/cases/<case_id>/allocation-jobs/"),
    send("POST", STAFF & DECIDED, RETRY, API + RETRY),
    get(OVERSEERS & DECIDED, ONE, API + ONE, ONE + "lines/", API + ONE + "lines/"),
    get(OVERSEERS & DECIDED, ONE + "input.json", API + ONE + "input/", shows=BIDS),
    get(MEMBERS, "/statements/"),
    get(MEMBERS | OVERSEERS, API + "/statements/"),
    get((BIDDERS_PEOPLE | OVERSEERS) & DECIDED, STATEMENT, API + STATEMENT, shows=BIDS),
]


def set_up(world):
    world.arguments |= {"allocation_id": 0, "statement_id": 0, "job_id": 0}
    if allocation := world.case.allocations.first():
        amend_portfolio(actor=world.scenario.staff, portfolio=world.portfolio, costs=Decimal(1))
        job = world.case.allocation_jobs.first()
        world.case.allocation_jobs.filter(pk=job.pk).update(state="failed", error="Planted")
        world.arguments |= {
            "allocation_id": allocation.pk,
            "statement_id": allocation.statements.get(member=world.people["trader"].member).pk,
            "job_id": job.pk,
        }
