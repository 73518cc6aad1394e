"""The planted prices in an auction that is held for an applicant, on every route that reads it."""

import re
from types import SimpleNamespace

import pytest

from cases.confidentiality import give_undertaking
from tests.access import planted
from tests.access.table import all_routes
from tests.access.test_routes import secrecy_faults
from tests.access.visiting import Visitor
from tests.proceedings.clients.assistance import Assistance
from tests.proceedings.linked.link import Linked

BIDS = planted.PRICES | planted.NAMES
WON = {"winning price", "winner"}
RESULT = "/lots/<lot_id>/result/"
LISTS = ("/", "/notices/", "/rounds/", "/proposals/", "/audit/", "/award-notices/")
# Beside the applicant, those for whom the phase differs from a member's default.
ASKED = {
    "open": ("applicant", "trader"),
    "unsealed": ("applicant", "staff", "dmg"),
    "decided": ("applicant", "trader"),
}
FUND = re.compile(
    "in this pool|End of the incentive pool|is obliged|loss allocation</a>|href=\\S*what-if"
)


def reads(world):
    """Those about this case, and the lists that may show it."""
    for route in all_routes():
        arguments = set(re.findall(r"<(\w+)>", route.path))
        about_it = arguments and arguments <= set(world.arguments) and not route.using
        if route.method == "GET" and (about_it or route.path.removeprefix("/api/v1") in LISTS):
            yield route


def faults_in(world, phase, applicant, may_confirm):
    visitor, shown = Visitor(world), set()
    for route in reads(world):
        for person in ASKED[phase]:
            # Who may reach what is the table's matter. The applicant is not in it.
            if person != "applicant" and not any(who == person for who, _when in route.allowed):
                continue
            response = visitor.visit(person, route)
            text, where = planted.text_of(response), f"{phase}: {route}: {person}"
            if response.status_code >= 500:
                yield f"{where} gets {response.status_code}"
            if person == "applicant":
                seen = planted.found_in(text) & BIDS
                shown |= seen
                if seen and phase != "decided" and not route.path.endswith(RESULT):
                    yield f"{where} sees {seen}"
                continue
            faults = secrecy_faults(route, (person, phase), text, world.pseudonyms)
            yield from (f"{where} {fault}" for fault in faults if "does not" not in fault)
            if person == "trader" and applicant.name in text and not route.is_api:
                yield f"{where} is told the applicant's name"
            if FUND.search(text):
                yield f"{where} reads of a fund: {FUND.search(text)[0]}"
    if shown != may_confirm:
        yield f"{phase}: the applicant sees {shown}"


@pytest.mark.parametrize(
    ("kind", "may_confirm"), [(Assistance, WON), (Linked, WON | {"losing price", "bidder"})]
)
def test_an_applicant_sees_only_what_its_article_gives_it(scenario, kind, may_confirm):
    s = scenario
    for names in (planted.BIDDER, planted.WINNER):
        s.admit(names["code"], name=names["name"])
    assisted = kind(s)
    round = assisted.offer(planted.PORTFOLIO, value=planted.VALUE, settled_value=0)
    give_undertaking(actor=s.dmg, case=s.case)
    for price in (planted.REPLACED, planted.LOSING):
        s.bid(planted.BIDDER["code"], price)
    s.bid(planted.WINNER["code"], planted.WINNING)
    people = {"applicant": assisted.chief, "staff": s.staff, "dmg": s.dmg}
    world = SimpleNamespace(
        scenario=s,
        people=people | {"trader": s.traders[planted.BIDDER["code"]]},
        arguments={"case_id": s.case.pk, "round_id": round.pk, "lot_id": s.lot.pk},
        pseudonyms=[],
    )
    faults = list(faults_in(world, "open", assisted.applicant, set()))
    assisted.unseal()
    assisted.agree()
    world.pseudonyms = list(s.lot.ranking.values_list("pseudonym", flat=True))
    faults += faults_in(world, "unsealed", assisted.applicant, may_confirm)
    assisted.conclude()
    faults += faults_in(world, "decided", assisted.applicant, WON)
    assert not faults, "\n".join(faults)
