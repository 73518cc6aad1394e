import logging
import re
from dataclasses import replace
from functools import cache
from itertools import product

import pytest
from django.urls import URLResolver, get_resolver

from tests.access import planted
from tests.access.table import OVERSEERS, PEOPLE, PHASES, Route, all_routes
from tests.access.visiting import Visitor, database_digest
from tests.access.world import World


def served_paths(patterns, prefix="/"):
    for entry in patterns:
        path = prefix + re.sub(r"<\w+:", "<", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from served_paths(entry.url_patterns, path)
        else:
            yield path


def test_the_table_lists_every_route_and_method_once(scenario):
    listed = all_routes()
    by_path = {route.path: route for route in listed}
    assert set(served_paths(get_resolver().url_patterns)) == set(by_path)
    visitor = Visitor(World(scenario).reach("open"))
    served = []
    for path, route in by_path.items():
        answer = visitor.visit("staff", replace(route, method="TRACE", data=None))
        assert answer.status_code == 405, f"{path} takes any method"
        methods = set(answer["Allow"].split(", ")) - {"HEAD", "OPTIONS"}
        served += [f"{method} {path}" for method in methods]
    assert sorted(served) == sorted(map(str, listed))


def is_tried(route, person, phase):
    """Whoever may never send a change is tried in the phases in which someone else may."""
    if route.timeless:
        return phase == "unsealed"
    return route.method == "GET" or any(
        person == who or phase == when for who, when in route.allowed
    )


def got_in(route, response):
    status = response.status_code
    if status == 302 and response["Location"].startswith("/sign-in/?"):
        return False
    if route.status:
        return status == route.status
    return status < 300 or (status == 302 and route.method != "GET" and not route.is_api)


def access_faults(route, cell, response):
    status = response.status_code
    if cell in route.allowed:
        if not got_in(route, response):
            yield f"is kept out with {status}"
    elif got_in(route, response):
        yield f"gets in with {status}"
    elif status not in (302, 401, 403, 404, 409):
        yield f"is refused with {status}"
    if response.changed:
        yield "is refused, yet changes the database"


def secrecy_faults(route, cell, text, pseudonyms):
    found = planted.found_in(text)
    for secret in found:
        if not planted.may_see(secret, cell, route.path):
            yield f"sees the {secret}"
    for secret in set(route.shows) - found:
        if cell in route.allowed and planted.may_see(secret, cell, route.path):
            yield f"does not see the {secret}"
    if cell in OVERSEERS and cell[1] != "decided" and found & planted.NAMES:
        for entry in re.split(r'<tr|\{\s*"id":', text) if route.journal else [text]:
            within = planted.found_in(entry)
            priced = within & planted.PRICES or planted.pseudonym_in(entry, pseudonyms)
            if priced and within & planted.NAMES:
                yield "sees a name together with a price or a pseudonym"


# Refusals for which nothing was read but who is asking. No other phase could answer otherwise.
TURNED_AWAY = set()
# These read who is asking, and what the frame of every page shows.
DOORSTEPS = {
    True: Route("TRACE", "/api/v1/proposals/", frozenset()),
    False: Route("GET", "/no-such-page/", frozenset()),
}


WITH_BIDS_AT_STAKE = ("open", "closed", "unsealed", "decided")


@pytest.mark.parametrize(
    "phase",
    [
        pytest.param(phase, marks=[] if phase in WITH_BIDS_AT_STAKE else pytest.mark.thorough)
        for phase in PHASES
    ],
)
def test_each_person_reaches_and_sees_only_what_the_table_allows(scenario, phase, caplog):
    caplog.set_level(logging.DEBUG)
    world = World(scenario).reach(phase)
    assert scenario.round.phase == phase
    visitor = Visitor(world)
    doorstep = cache(lambda person, is_api: visitor.visit(person, DOORSTEPS[is_api]).queries)
    faults = []
    for route, person in product(all_routes(), PEOPLE):
        cell, caller = (person, phase), (str(route), person)
        if not is_tried(route, *cell) or (caller in TURNED_AWAY and cell not in route.allowed):
            continue
        response = visitor.visit(person, route)
        for fault in (
            *access_faults(route, cell, response),
            *secrecy_faults(route, cell, planted.text_of(response), world.pseudonyms),
        ):
            faults.append(f"{route}: {person} {fault}")
        refused = response.status_code in (302, 401, 403) and not got_in(route, response)
        if refused and response.queries <= doorstep(person, route.is_api):
            TURNED_AWAY.add(caller)
    assert not faults, "\n".join(faults)
    assert "django.request" in caplog.text
    assert not planted.found_in(caplog.text)


def test_the_queries_of_the_bid_path_are_noted_too(scenario):
    visitor = Visitor(World(scenario).reach("open"))
    [bid] = [each for each in all_routes() if str(each) == "POST /api/v1/lots/<lot_id>/bids/"]
    assert "INSERT INTO" in visitor.visit("trader", bid).queries
    assert (
        visitor.visit("uninvited", bid).queries > visitor.visit("trader", DOORSTEPS[True]).queries
    )
    assert database_digest() == visitor.digest


def test_a_damaged_confirmation_shows_no_valuation_before_the_terms_are_accepted(scenario):
    lot = World(scenario).reach("open").scenario.lot
    damaged = {"bids": f"{lot.pk}:-1:", "key": "has a space"}
    response = scenario.pages(scenario.traders["A"]).post(
        f"/rounds/{lot.round_id}/bids/confirm/", damaged
    )
    assert response.status_code == 403
    assert not planted.found_in(planted.text_of(response))
