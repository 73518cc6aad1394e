"""The defaulter has clients in a second service. One of them has named the planted bidder."""

from datetime import timedelta
from decimal import Decimal

from cases.services import open_case
from groundwork import clock
from members import roster
from portfolios.services import load_portfolio
from proceedings.porting import funds, opening
from proceedings.porting.client_list import as_client
from proceedings.porting.models import Porting
from tests.access.table import BIDDERS_PEOPLE, MEMBERS, OVERSEERS, STAFF, form, get, people, send
from tests.proceedings.porting.played import HEADER, row
from tests.scenario import SWAPS

API = "/api/v1"
CHIEF = people("chief")
# These rows send no key, and without it nobody gets in.
KEY_HOLDER = frozenset()
CASE, CLIENT = "/cases/<case_id>/porting/", "/porting/clients/<client_id>/"
FUNDS = "/porting/fund-notifications/<notification_id>/"
GENERAL, NAMING = "/members/<member_id>/general/", "/portfolios/<portfolio_id>/client/"
TEMPLATE = "/porting/clients-template.<extension>"
TRANSFERS = CLIENT + "portfolios/<portfolio_id>/transfers.<extension>"
OWN_PAGE = "/public/porting/"
OWN = {"timeless": True, "using": {"case_id": "porting_id", "portfolio_id": "clients_portfolio_id"}}
PORTED = {"timeless": True, "using": {"portfolio_id": "ported_portfolio_id"}}
REASON = {"reason": "Agreed"}
LIST = {"file": f"{HEADER}K1,Fund K1,Non-defaulting,k1@example.invalid,0,0,0\n".encode()}


def notification(world):
    amounts = dict.fromkeys(("margin", "settlement", "other"), "0") | {"settlement": "5"}
    return {**amounts, "accounts": "CCP 0001", "due_at": clock.now() + timedelta(hours=1)}


def services(world):
    """No list, which would be spoiled by emptying it: a member may clear for no clients."""
    return {"services": (world.scenario.service.pk,)}


def step(allowed, path, data, **options):
    return form(allowed, path, API + path, data, **OWN, **options)


def out_of_turn(page, endpoint, data):
    """The world is not at this step, so staff get as far as a 409. Others stop before it."""
    return [
        *get(STAFF, page, **OWN),
        *send("POST", STAFF, page, endpoint, data=data, status=409, **OWN),
    ]


ROUTES = [
    step(STAFF, GENERAL, services, method="PUT"),
    get(OVERSEERS, API + GENERAL, **OWN),
    get(OVERSEERS | people("defaulter"), CASE, API + CASE, **OWN),
    form(STAFF, CASE + "begin/", API + CASE, timeless=True),
    out_of_turn(CASE + "list/", API + CASE + "list/", LIST),
    out_of_turn(CASE + "end/", API + CASE + "end/", REASON),
    step(STAFF, CASE + "failure/", {"clients": ["K1"]}),
    get(OVERSEERS | MEMBERS, TEMPLATE, API + TEMPLATE, API + "/porting/clients/", **OWN),
    send("POST", CHIEF, API + "/porting/client-rows/", data=LIST, **OWN),
    step(STAFF, NAMING, {"client": "K1"}, method="PUT"),
    get(OVERSEERS | BIDDERS_PEOPLE, CLIENT, API + CLIENT, **OWN),
    get(OVERSEERS | BIDDERS_PEOPLE, TRANSFERS, API + TRANSFERS, **PORTED),
    step(STAFF, CLIENT + "link/", {"email": "new@example.invalid"}),
    step(STAFF, CLIENT + "funds/", notification),
    out_of_turn(CLIENT + "port/", API + CLIENT + "port/", None),
    out_of_turn(CLIENT + "release/", API + CLIENT + "release/", REASON),
    step(CHIEF, CLIENT + "consent/", {"agreement": "CCA-1"}),
    step(CHIEF, CLIENT + "refusal/", REASON),
    step(STAFF, FUNDS + "payment/", None),
    step(STAFF, FUNDS + "cancellation/", REASON),
    get(KEY_HOLDER, OWN_PAGE, API + OWN_PAGE, **OWN),
    send("POST", KEY_HOLDER, OWN_PAGE, API + OWN_PAGE, data={"member": "A"}, **OWN),
]


def set_up(world):
    s, one = world.scenario, Decimal(1)
    defaulter, taker = s.members["X"], world.people["trader"].member
    service = roster.add_service(actor=s.staff, code="AGENCY", name="Client clearing")
    for member in (defaulter, taker):
        amounts = {"fund": one, "supplementary": one}
        roster.set_contribution(actor=s.staff, member=member, service=service, **amounts)
        opening.mark_general(actor=s.staff, member=member, services=[service])
    day = s.case.default_date
    case = open_case(actor=s.staff, service=service, defaulter=defaulter, default_date=day)
    Porting.objects.filter(case=case).update(source="defaulter")
    client = as_client(row("K1", 0) | dict.fromkeys(("contact_name", "phone", "mobile"), ""))
    client.porting_id, client.new_member = case.pk, taker
    client.save()
    due = clock.now() + timedelta(hours=1)
    owed = funds.notify_funds(actor=s.staff, client=client, due_at=due, margin=one, accounts="1")
    case.deadlines.filter(key="porting.application").update(due_at=clock.now())
    figures = {"account": "client", "file": SWAPS, "value": one, "risk": one}
    held = load_portfolio(actor=s.staff, case=case, name="Held", **figures).portfolio
    gone = load_portfolio(actor=s.staff, case=case, name="Gone", **figures).portfolio
    case.portfolios.filter(pk=gone.pk).update(client="K1", status="ported")
    world.arguments |= {
        "porting_id": case.pk,
        "client_id": client.pk,
        "notification_id": owed.pk,
        "clients_portfolio_id": held.pk,
        "ported_portfolio_id": gone.pk,
    }
