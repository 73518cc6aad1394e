"""Every form and endpoint in the access table, sent its valid data with one thing spoiled."""

import logging
from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby, zip_longest

import pytest
from django.urls import resolve

from tests.access.table import all_routes
from tests.access.visiting import Body, Visitor, encode, is_json
from tests.access.world import World
from tests.scenario import SWAPS

PHASES = ("open", "unsealed", "closed", "decided")

NEVER = ["a\0b", "9" * 5000]
NEVER_IN_JSON = ["\ud800", None, [[]], {"a": 1}, float("nan"), float("inf")]
WRONG = {
    Decimal: ["NaN", "-Infinity", "1e400", "1" + "0" * 30, "0.001", "1.234", "--5", "five"],
    datetime: [
        *("0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-14:00", "9999-12-31T23:59"),
        *("2026-02-30T10:00:00Z", "01/02/2026 10:00", "soon"),
    ],
    date: ["0001-01-01", "9999-12-31", "2026-02-30", "01/02/2026"],
    int: [0, -1, 10**30, 1.5, "one", True],
    list: [[], [0], [10**30], [1.5], ["\0"]],
    bytes: [b"", b"\0\xff" * 50, b"PK\x03\x04", b"%PDF-1.7", SWAPS[:-30], "not a file"],
}
NOT_AN_OBJECT = [
    *(b"{", b"[]", b'"text"', b"null", b"7", b"\xff\xfe\xfd", b"[" * 100_000),
    *(b'{"a": 1, "a": 2}', b'{"a": 1e9999999999999999999}', b'{"\\ud800": 1}', b" " * 2**21),
]
BODIES = [
    *(Body(content, "application/json") for content in NOT_AN_OBJECT),
    *(Body(b"price=1", kind) for kind in ("text/xml", "multipart/form-data")),
]
UNPARSED = defaultdict(set)
ODD_QUERIES = [
    *("page=0", "page=-1", "page=" + "9" * 5000, "page=%00", "page=%ED%A0%80", "%00=%ff"),
    *("case=" + "9" * 30, "actor=%00&kind=x&state=%00", "format=xml", "next=%00&lang=%00"),
]


@pytest.fixture(autouse=True)
def _quiet(caplog):
    caplog.set_level(logging.ERROR, "django.request")


def cases(phase, wanted):
    """Each route once, as the first person and in the first phase that it admits."""
    for route in filter(wanted, all_routes()):
        if people := route.first_admits(phase, among=PHASES):
            yield route, people[0]


def spoiled(route, valid):
    in_json = is_json(route, valid)
    for name, value in valid.items():
        # To a browser, a tick box is ticked by any value.
        if route.is_api or not isinstance(value, bool):
            for wrong in [*NEVER, *(NEVER_IN_JSON if in_json else []), *WRONG.get(type(value), [])]:
                yield name, wrong
    if route.is_api:
        yield "misspelt", "1"


def blamed(route, response, field):
    if response.status_code != 400 or response.changed:
        return False
    if route.is_api:
        return field in response.json()["errors"]
    return f'id="id_{field}_error"' in response.text


def field_faults(visitor, person, route):
    """Each field is spoiled alone once. Its other wrong values travel with those of the other
    fields, and are sent again alone unless the answer blames that very field."""
    valid = visitor.data(route)

    def send(*wrongs):
        return visitor.visit(person, route, body=encode(route, valid | dict(wrongs)))

    by_field = [list(own) for _, own in groupby(spoiled(route, valid), lambda each: each[0])]
    for turn, row in enumerate(zip_longest(*by_field)):
        wrongs = list(filter(None, row))
        if turn and len(wrongs) > 1:
            if (together := send(*wrongs)).status_code >= 500:
                yield f"{wrongs!a:.200} gives {together.status_code}"
            wrongs = [each for each in wrongs if not blamed(route, together, each[0])]
        for name, wrong in wrongs:
            if fault := fault_in(route, send((name, wrong)), name):
                yield f"{name}={wrong!a:.40} {fault}"


def body_faults(visitor, person, route):
    """Once the first body shows that its parsers answer for a view, it is spared the other
    bodies that the same parsers have turned away."""
    url = visitor.url(route)
    parsers = tuple(resolve(url).func.cls.parser_classes)
    spared = set()
    for body in BODIES:
        if body in spared:
            continue
        response = visitor.visit(person, route, body=body)
        if fault := fault_in(route, response):
            yield f"{body.content[:30]!a} as {body.content_type} {fault}"
        elif response.json()["code"] in ("parse_error", "unsupported_media_type"):
            UNPARSED[parsers].add(body)
            if body == BODIES[0]:
                spared = UNPARSED[parsers]


def names_a_cause(route, response, field=None):
    if not route.is_api:
        return b'role="alert"' in response.content
    answer = response.json()
    assert set(answer) == {"code", "detail", "errors"}
    blames = field is None or field in answer["errors"] or answer["code"] == "parse_error"
    return bool(answer["code"] and answer["detail"]) and blames


def fault_in(route, response, field=None):
    if response.status_code not in (400, 404, 415):
        return f"gives {response.status_code}"
    if response.changed:
        return "changes the database"
    return None if names_a_cause(route, response, field) else "names no cause"


@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.thorough
def test_a_spoiled_field_or_body_is_refused_with_its_cause(scenario, phase):
    visitor = Visitor(World(scenario).reach(phase))
    faults, tried = [], list(cases(phase, lambda route: route.method != "GET"))
    for route, person in tried:
        for check in (field_faults, body_faults) if route.is_api else (field_faults,):
            faults += [f"{route}: {fault}" for fault in check(visitor, person, route)]
    assert tried
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("phase", ["open", "decided"])
@pytest.mark.thorough
def test_an_odd_query_is_refused_by_the_api_and_breaks_no_page(scenario, phase):
    visitor = Visitor(World(scenario).reach(phase))
    faults = []
    for route, person in cases(phase, lambda route: route.method == "GET" and not route.status):
        strict = route.is_api and person != "anonymous"
        plain = visitor.visit(person, route).content
        reads_query = any(mark in plain for mark in (b'"results"', b"<table", b'name="next"'))
        for query in ODD_QUERIES if reads_query else ["&".join(ODD_QUERIES)]:
            response = visitor.visit(person, route, query=f"?{query}")
            if fault := (strict and fault_in(route, response)) or response.status_code >= 500:
                faults.append(f"{route}?{query:.40} {fault} ({response.status_code})")
    assert not faults, "\n".join(faults)


@pytest.fixture
def trader(scenario):
    scenario.bid("A", -100)
    return scenario.traders["A"]


@pytest.mark.parametrize("typed", ["−1,234.50", "（１，２３４．５）", " -1 234.5 ", "-0.12345万"])
def test_a_price_is_read_as_people_type_it(scenario, trader, typed):
    lot = f"/lots/{scenario.lot.pk}/"
    answer = scenario.api(trader).post(f"/api/v1{lot}bid-preview/", {"price": typed})
    assert answer.json()["price"] == "-1234.50"
    page = scenario.pages(trader).post(f"{lot}bid/", {"price": typed})
    assert "The CCP pays you 1,234.50" in page.text


def test_a_json_number_keeps_every_digit(scenario, trader):
    answer = scenario.api(trader).post(
        f"/api/v1/lots/{scenario.lot.pk}/bid-preview/",
        '{"price": -999999999999999.99}',
        content_type="application/json",
    )
    assert answer.json()["price"] == "-999999999999999.99"


def test_a_bid_to_an_address_without_its_slash_is_not_redirected_to_a_read(scenario, trader):
    api, url = scenario.api(trader), f"/api/v1/lots/{scenario.lot.pk}/bids"
    answer = api.post(url, {"price": "-95"})
    assert (answer.status_code, answer.json()["code"]) == (404, "not_found")
    assert api.get(url).status_code == 301


def test_a_deadline_without_an_offset_is_refused(scenario):
    body = {"closes_at": "2030-01-01T10:00:00", "reason": "Later"}
    url = f"/api/v1/rounds/{scenario.round.pk}/extension/"
    assert "offset" in scenario.api(scenario.staff).post(url, body).json()["errors"]["closes_at"][0]


def test_what_people_write_stays_text_in_every_page(scenario):
    markup = '"><i>planted</i>'
    world = World(scenario)
    for model in (type(scenario.service), type(scenario.members["A"]), type(scenario.staff)):
        model.objects.update(name=markup)
    type(scenario.staff).objects.filter(role="dmg").update(employer=markup)
    world.people["trader"].member.refresh_from_db()
    world.reach("open")
    staff, round = scenario.pages(scenario.staff), scenario.round.get_absolute_url()
    assert staff.post(f"{round}cancel/", {"reason": markup}).status_code == 302
    assert staff.post("/tokens/", {"label": markup}).status_code == 200
    visitor = Visitor(world)
    pages = [
        visitor.visit(person, route).text
        for route in all_routes()
        if route.method == "GET" and route.path.endswith("/") and not route.is_api
        for person in ("staff", "trader", "dmg", "auditor")
        if (person, "open") in route.allowed
    ]
    assert not any("<i>planted" in page for page in pages)
    assert sum("&lt;i&gt;planted" in page for page in pages) > 50
