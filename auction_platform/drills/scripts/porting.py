"""A general clearing member defaults. One client is ported, and a defaulting one is auctioned."""

from decimal import Decimal

from django.utils import timezone

from auction_platform.demo.books import swap_file
from auction_platform.drills.accounts import token_for_new_account
from auction_platform.drills.client import Caller, DrillError, Json
from auction_platform.drills.figures import Institution, Portfolio
from auction_platform.drills.figures import millions as m
from auction_platform.drills.forms import SCAN, approve_form, file_form
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import settle
from auction_platform.drills.steps import Drill
from groundwork.figures import money
from groundwork.roles import Role
from proceedings.porting.models import Client

DEFAULTER = Institution("SANDCASTLE", "Sandcastle Bank", m("2"))
LANTERN = Institution("LANTERN", "Glow Worm Bank", m("9"))
WALNUT = Institution("WALNUT", "Walnut Shell Securities", m("7"))
TADPOLE = Institution("TADPOLE", "Tadpole Bank", m("4"))

HOUSE = Portfolio("House", "house", m("-20"), m("-31"), m("3"))
PORTED = Portfolio("Client-1", "client", m("6"), m("4.5"), m("1"))
AUCTIONED = Portfolio("Client-2", "client", m("3"), m("1.9"), m("0.8"))

LEDGER = (
    b"Client code,Full name,Status,E-mail,Margin balance (million RMB),"
    b"Requirement at last call (million RMB),Requirement at default (million RMB)\n"
    b"TEAPOT,Teapot Pension Fund,Non-defaulting,teapot@drill.invalid,3,3,3.5\n"
    b"KITE,Lost Kite Fund,Defaulting,kite@drill.invalid,2,1.8,2.2\n"
)


def _chief(drill: Drill, member_id: int, name: str) -> Caller:
    token = token_for_new_account(drill.name, Role.CHIEF_OPERATOR, name, member_id=member_id)
    return Caller(drill.http, token)


def _mailed_key(client_id: int) -> str:
    """From the database, because a drill has no mailbox."""
    return Client.objects.get(pk=client_id).key


def _list_clients(drill: Drill) -> Json:
    """Returns the client that may be ported."""
    begun = drill.officer.post(f"{drill.case_path}porting/")
    drill.say(f"Porting begins. The client list is due at {begun['list_by']}.")
    chief = _chief(drill, drill.case["defaulter"]["id"], "Defaulter's chief")
    rows = chief.send("POST", "porting/client-rows/", files={"file": ("clients.csv", LEDGER)})
    filer = {"case": drill.case["reference"], "contact_name": "Desk", "contact_phone": "010 0000"}
    file_form(drill, chief, "client-ledger", filer | rows)
    listed = drill.officer.get(f"{drill.case_path}porting/")
    drill.say(" ".join(["The ledger is approved.", *listed["breaches"]]))
    return next(each for each in listed["clients"] if not each["client"]["defaulting"])


def _port(drill: Drill, standing: Json) -> None:
    name, path = standing["client"]["name"], f"porting/clients/{standing['client']['id']}/"
    client, key = Caller(drill.http, "none"), _mailed_key(standing["client"]["id"])
    own = client.get(f"public/porting/?key={key}")["standing"]
    values = {"name": name, "contact_name": "Desk", "contact_details": "010 0001"}
    values["expected"] = own["complete_by"][:10]
    paper = client.post(f"public/forms/new/porting-application/?key={key}", values=values)
    approve_form(drill, client.send("POST", f"public/form/scan/?key={paper['key']}", files=SCAN))

    called = {"margin": own["shortfall"], "accounts": "CCP 0001", "due_at": own["apply_by"]}
    notification = drill.officer.post(f"{path}funds/", **called)
    drill.officer.post(f"porting/fund-notifications/{notification['id']}/payment/")
    drill.say(f"{name} has applied, and made up a shortfall of {money(Decimal(own['shortfall']))}.")

    taker = drill.member_ids[LANTERN]
    drill.officer.send("PUT", f"members/{taker}/general/", json={"services": [drill.service["id"]]})
    client.post(f"public/porting/?key={key}", member=LANTERN.code)
    first, second = (_chief(drill, taker, f"New member's chief {each}") for each in (1, 2))
    consent = first.post(f"{path}consent/", agreement="CCA-1")
    second.post(f"proposals/{consent['id']}/approval/")
    drill.approve(drill.officer.post(f"{path}port/"))

    ported = second.get(path)
    if (ported["client"]["state"], Decimal(ported["margin"])) != ("ported", m("3.5")):
        raise DrillError(f"{name} was not ported with its margin.")
    drill.resources["client_margin"] -= m("3")
    drill.say(f"{name} is ported to {LANTERN.name}, with {money(m('3.5'))} of margin.")


def bids(round: Round) -> None:
    round.accept_terms(LANTERN, WALNUT)
    round.bid(LANTERN, HOUSE, m("-33"))
    round.bid(WALNUT, HOUSE, m("-34.5"))
    round.bid(WALNUT, AUCTIONED, m("1.75"))


def play(drill: Drill) -> None:
    drill.add_service("AGENCY", "Client clearing of swaps", product="irs")
    drill.admit(LANTERN, WALNUT, TADPOLE)
    drill.open_case(
        DEFAULTER,
        timezone.localdate(),
        house_margin=m("6"),
        client_margin=m("5"),
        disclosed_reserve=m("20"),
        first_tranche=m("2"),
        remaining_reserve=m("18"),
    )
    sound = _list_clients(drill)
    for seed, (each, client) in enumerate({HOUSE: "", PORTED: "TEAPOT", AUCTIONED: "KITE"}.items()):
        drill.load(each, swap_file(seed=seed, swaps=4, value=each.value, risk=each.risk))
        if client:
            drill.officer.send("PUT", f"{drill.path_of(each)}client/", json={"client": client})
    _port(drill, sound)

    round = hold_round(drill, [HOUSE, AUCTIONED], bids)
    round.unseal()
    round.sell(HOUSE)
    round.sell(AUCTIONED)
    settle(drill)
