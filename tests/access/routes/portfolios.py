from decimal import Decimal

from django.utils import timezone

from portfolios.plans import hedging
from portfolios.plans import services as plans
from portfolios.uploads.services import start_upload
from tests.access.table import DECIDED, DMG, OVERSEERS, STAFF, form, get, send
from tests.portfolios.books import case_in, load, sample
from tests.scenario import SWAPS

V1 = "/api/v1"
CASE = "/cases/<case_id>/"
ONE = "/portfolios/<portfolio_id>/"
API = V1 + ONE
LIST = V1 + CASE + "portfolios/"
FILE = "portfolio.<extension>"
TEMPLATE = "/portfolios/templates/<kind>.<extension>"
UPLOAD = "/uploads/<upload_id>/"
PLAN = "/plans/<plan_id>/"
HEDGE = "/hedges/<hedge_id>/"
AMOUNTS = {"settled_value": Decimal(1), "costs": Decimal(2)}
FIGURES = {"value": Decimal(-5), "risk": Decimal(1)}
REASON = {"reason": "Less risk"}
REVIEWERS = OVERSEERS | DMG

ANY_TIME = {"timeless": True}
SPARE = {"using": {"portfolio_id": "spare_portfolio_id"}, **ANY_TIME}
APPROVED = {"using": {"plan_id": "approved_plan_id"}, **ANY_TIME}
IN_FX = {"using": {"case_id": "fx_case_id"}, **ANY_TIME}


def valuation(world):
    return {**FIGURES, "as_of": timezone.localdate()}


def details(world):
    return {"name": "New", "account": "house", **valuation(world), **AMOUNTS}


def portfolio(world):
    return {"file": SWAPS, **details(world)}


def hedge(world):
    trades = SWAPS.replace(b",1000,", b",5,")
    agent = world.scenario.members["A"].pk
    return {"file": trades, "agent": agent, "cost": Decimal(1), **valuation(world)}


def twins(allowed, *paths, **options):
    return get(allowed, *paths, *(V1 + path for path in paths), **options)


def listed(path, content, **options):
    return [
        *form(STAFF, CASE + path, V1 + CASE + path, {"file": content}, **options),
        *get(OVERSEERS, V1 + CASE + path, **options),
    ]


ROUTES = [
    get(REVIEWERS, ONE, API, LIST, shows=("portfolio", "valuation")),
    twins(REVIEWERS, ONE + FILE, shows=("valuation",), **ANY_TIME),
    get(REVIEWERS, API + "valuations/", shows=("valuation",), **ANY_TIME),
    get(REVIEWERS, API + "positions/", V1 + CASE + "collateral-bonds/", **ANY_TIME),
    twins(STAFF, TEMPLATE, using={"kind": "template_kind"}, **ANY_TIME),
    send("POST", STAFF, LIST, data=portfolio, **ANY_TIME),
    form(STAFF, CASE + "portfolios/new/", V1 + CASE + "uploads/", {"file": SWAPS}, **ANY_TIME),
    get(STAFF, V1 + CASE + "uploads/", V1 + UPLOAD, **ANY_TIME),
    form(STAFF, UPLOAD, V1 + UPLOAD + "confirmation/", details, **ANY_TIME),
    send("POST", STAFF, UPLOAD + "discard/", **ANY_TIME),
    send("DELETE", STAFF, V1 + UPLOAD, **ANY_TIME),
    form(STAFF - DECIDED, ONE + "revalue/", API + "valuations/", valuation, shown=STAFF),
    form(STAFF, ONE + "amend/", API, AMOUNTS, method="PATCH", **ANY_TIME),
    form(STAFF, ONE + "remove/", API, method="DELETE", **SPARE),
    form(
        STAFF | DMG,
        ONE + "split/",
        API + "splitting-plans/",
        {"method": "slices", "count": 2, **REASON},
        **SPARE,
    ),
    form(STAFF | DMG, ONE + "hedge/", API + "hedging-plans/", REASON, **SPARE),
    get(REVIEWERS, API + "plans/", **SPARE),
    twins(REVIEWERS, PLAN, **ANY_TIME),
    form(STAFF, PLAN + "approve/", V1 + PLAN + "approval/", **ANY_TIME),
    form(STAFF | DMG, PLAN + "reject/", V1 + PLAN + "rejection/", REASON, **ANY_TIME),
    form(STAFF, PLAN + "hedges/new/", V1 + PLAN + "hedges/", hedge, **APPROVED),
    form(STAFF, HEDGE + "remove/", V1 + HEDGE, method="DELETE", **ANY_TIME),
    twins(OVERSEERS, HEDGE + "transfers.<extension>", **ANY_TIME),
    get(OVERSEERS, CASE + "trading-centre/", **IN_FX),
    twins(
        OVERSEERS, CASE + "options.<extension>", CASE + "exercise-decisions.<extension>", **IN_FX
    ),
    listed("trader-ids/", b"Member,Trader ID\nA,007\n", **IN_FX),
    listed("exercise-decisions/", b"Trade ID,Decision\nFX0006,Exercise\n", **IN_FX),
]


def set_up(world):
    s = world.scenario
    spare = s.load("Spare")
    approved = plans.propose_hedge(actor=s.dmg, portfolio=spare, **REASON)
    approved = plans.approve_plan(actor=s.staff, plan=approved)
    hedging.record_hedge(
        actor=s.staff, plan=approved, file=SWAPS, agent=s.members["A"], cost=Decimal(0), **FIGURES
    )
    pending = plans.propose_split(actor=s.dmg, portfolio=spare, method="slices", count=2, **REASON)
    fx_case = case_in(s, "fx")
    load(s, fx_case, sample("fx"))
    world.arguments |= {
        "portfolio_id": world.portfolio.pk,
        "spare_portfolio_id": spare.pk,
        "template_kind": "irs",
        "upload_id": start_upload(actor=s.staff, case=s.case, file=SWAPS).pk,
        "plan_id": pending.pk,
        "approved_plan_id": approved.pk,
        "hedge_id": approved.hedges.get().pk,
        "fx_case_id": fx_case.pk,
    }
