from decimal import Decimal

from cases.services import open_case, record_resources
from losses import calls, finality, jobs, recoveries
from losses.models import Call, Recovery
from members import roster
from portfolios.services import amend_portfolio
from tests.access.table import (
    BIDDERS_PEOPLE,
    CANCELLED,
    DECIDED,
    DMG,
    INVITED,
    MEMBERS,
    OVERSEERS,
    SEE_PRICES,
    STAFF,
    UNSEALED,
    form,
    get,
    send,
)

API = "/api/v1"
ONE = "/allocations/<allocation_id>/"
RETRY = "/allocation-jobs/<job_id>/retry/"
STATEMENT = "/statements/<statement_id>/"
CASE = "/cases/<case_id>/"
RULES = CASE + "rulebook/"
SERVICE = "/rulebooks/services/<service_id>/"
FILE = "/downloads" + STATEMENT
STAKE = "/lots/<lot_id>/at-stake/"
CALL = "/calls/<call_id>/"
TABLE = RULES + "<rows>/inputs.<extension>"
ROW = RULES + "<rows>/<row_id>/"
SETTLED = {"using": {"case_id": "settled_case_id"}, "timeless": True}
UNALLOCATED = {"using": {"case_id": "unallocated_case_id"}, "timeless": True}
CORRECTION = {"using": {"allocation_id": "correction_id"}, "timeless": True}
CHOICE = {"rulebook": "lch-rates"}
GAINS = b"id,gains\nA,house=5\n"
RECOVERY = {"amount": Decimal(5), "expenses": Decimal(1), "reference": "R2"}
BIDS = ("bidder", "losing price", "winning price")


def calling(world):
    return {"kind": "replenishment", "due_at": calls.usual_due_time()}


def payment(world):
    return {"amount": Decimal(1), "paid_on": world.case.default_date, "reference": "T1"}


ROUTES = [
    get(SEE_PRICES & UNSEALED, API + "/lots/<lot_id>/reach/"),
    get(OVERSEERS, API + "/cases/<case_id>/allocation-jobs/"),
    send("POST", STAFF & DECIDED, RETRY, API + RETRY),
    get(OVERSEERS & DECIDED, ONE, API + ONE, ONE + "lines/", API + ONE + "lines/"),
    get(OVERSEERS & DECIDED, ONE + "input.json", API + ONE + "input/", shows=BIDS),
    get(MEMBERS, "/statements/"),
    get(MEMBERS | OVERSEERS, API + "/statements/"),
    get((BIDDERS_PEOPLE | OVERSEERS) & DECIDED, STATEMENT, API + STATEMENT, shows=BIDS),
    get((BIDDERS_PEOPLE | OVERSEERS) & DECIDED, FILE, API + FILE, shows=("bidder", "losing price")),
    get(OVERSEERS | DMG, CASE + "what-if/", API + CASE + "what-if/"),
    get(INVITED - DECIDED - CANCELLED, STAKE, API + STAKE),
    send("POST", STAFF, CASE + "allocate/", API + CASE + "allocation-jobs/", **UNALLOCATED),
    form(STAFF, ONE + "final/", API + ONE + "finality/", {"reason": "Because"}, **CORRECTION),
    get(OVERSEERS, CASE + "calls/", CASE + "recoveries/", API + CASE + "recoveries/", **SETTLED),
    get(MEMBERS | OVERSEERS, API + "/calls/", timeless=True),
    form(STAFF, CASE + "calls/new/", API + CASE + "calls/", calling, **SETTLED),
    form(STAFF, CALL + "payment/", API + CALL + "payments/", payment, timeless=True),
    form(STAFF, CASE + "recoveries/new/", API + CASE + "recoveries/", RECOVERY, **SETTLED),
    get(OVERSEERS, "/recoveries/<recovery_id>/", API + "/recoveries/<recovery_id>/", timeless=True),
    get(OVERSEERS, "/rulebooks/", API + "/rulebooks/", API + SERVICE, timeless=True),
    form(STAFF, SERVICE, API + SERVICE, CHOICE, timeless=True),
    get(OVERSEERS, RULES, API + RULES, TABLE, API + TABLE, timeless=True),
    form(STAFF, RULES + "change/", API + RULES, CHOICE | {"reason": "Because"}, timeless=True),
    get(STAFF, RULES + "figures/", ROW, timeless=True),
    send("POST", STAFF, RULES + "figures/", data={"gains_haircut": "yes"}, timeless=True),
    send("POST", STAFF, ROW, data={"earlier_haircuts": Decimal(1)}, timeless=True),
    send("PATCH", STAFF, API + RULES + "inputs/", data={}, timeless=True),
    send("POST", STAFF, API + RULES + "<rows>/upload/", data={"file": GAINS}, timeless=True),
]


def settle_another_default(s):
    """With no auction, and in a service of its own, so that it holds no planted secret."""
    service = roster.add_service(actor=s.staff, code="LOSSES", name="Commodities")
    amounts = {"fund": Decimal(10), "supplementary": Decimal(10)}
    members = [roster.add_member(actor=s.staff, code=f"L{n}", name=f"Firm {n}") for n in range(3)]
    for member in members:
        roster.set_contribution(actor=s.staff, member=member, service=service, **amounts)
    day, cases = s.case.default_date, []
    for member in members[:2]:
        cases.append(open_case(actor=s.staff, service=service, defaulter=member, default_date=day))
        record_resources(actor=s.staff, case=cases[-1], house_unpaid=Decimal(40))
    case, unallocated = cases
    jobs.run(jobs.start(actor=s.staff, case=case).pk)
    s.approve(finality.propose_final(actor=s.staff, allocation=case.allocations.first()))
    s.approve(calls.propose_calls(actor=s.staff, case=case, kind="supplementary"))
    s.approve(
        recoveries.propose_recovery(actor=s.staff, case=case, **RECOVERY | {"reference": "R1"})
    )
    record_resources(actor=s.staff, case=case, house_unpaid=Decimal(41))
    jobs.run(case.allocation_jobs.first().pk)
    return {
        "settled_case_id": case.pk,
        "unallocated_case_id": unallocated.pk,
        "correction_id": case.allocations.first().pk,
        "call_id": Call.objects.filter(case=case).first().pk,
        "recovery_id": Recovery.objects.get().pk,
    }


def set_up(world):
    world.arguments |= settle_another_default(world.scenario)
    world.arguments |= {"rows": "members", "row_id": world.scenario.members["A"].pk}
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
