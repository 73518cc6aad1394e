"""A list costs the same number of queries, however long it is."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bidding import announcing
from cases.services import open_case
from groundwork.roles import Role
from members import roster
from tests.access.table import ANYONE, all_routes
from tests.access.visiting import Visitor
from tests.access.world import World


def count_queries(world):
    visitor, counts = Visitor(world), {}
    for route in all_routes():
        # A file is no list: the export of a case reads each of its rounds and lots in turn.
        if route.allowed == ANYONE or "<extension>" in route.path or "/export" in route.path:
            continue
        for person in ("staff", "trader", "dmg", "auditor"):
            if route.method == "GET" and (person, world.phase) in route.allowed:
                with CaptureQueriesContext(connection) as queries:
                    visitor.visit(person, route)
                counts[f"{route} as {person}"] = len(queries)
                connection.queries_log.clear()
    return counts


def grow(world, tag):
    """Adds to every list but a member's rounds under way, which are few and shown in full."""
    s = world.scenario
    member = s.admit(f"M{tag}")
    roster.add_service(actor=s.staff, code=f"S{tag}", name="More")
    s.account(f"seat{tag}", Role.DMG, employer="Invented Advisers")
    open_case(actor=s.staff, service=s.service, defaulter=member, default_date=s.case.default_date)
    s.load(f"Waiting{tag}")
    announcing.propose_round(actor=s.staff, case=s.case, portfolios=[s.load(f"Draft{tag}").pk])
    if world.phase == "open":
        for code in (world.people["trader"].member.code, "A", "B"):
            s.bid(code, -100)
    else:
        s.announce(s.load(f"Sold{tag}"))
        s.bid("A", -100)
        s.sell()
        s.allocate()


@pytest.mark.parametrize("phase", ["open", "decided"])
@pytest.mark.thorough
def test_no_page_or_endpoint_makes_more_queries_as_its_lists_grow(scenario, phase):
    world = World(scenario).reach(phase)
    grow(world, 1)
    before = count_queries(world)
    grow(world, 2)
    after = count_queries(world)
    assert len(before) > 80
    assert {
        name: (before[name], after[name]) for name in before if before[name] != after[name]
    } == {}
