"""Schemathesis sends each operation of the API what its schema allows, and what it does not.

The ids are the world's, so that requests get past 404. For a longer run, see docs/development.md.
"""

import json
import logging
import re
from collections import Counter
from itertools import cycle, islice

import pytest
import schemathesis
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from hypothesis import Phase, given
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode

from tests.access.serving import serving
from tests.access.table import all_routes
from tests.access.visiting import Visitor, encode, is_json
from tests.access.world import World
from tests.fuzzing import fuzz

PHASES = ("open", "unsealed", "closed", "decided")
# Longer than this is a hang, even on a busy machine.
PATIENCE = 60


def generated(operation, mode):
    found = []

    @fuzz(2, salt=operation.definition.raw["operationId"], phases=[Phase.generate])
    @given(operation.as_strategy(generation_mode=mode))
    def keep(case):
        found.append(case)

    try:
        keep()
    except Unsatisfiable:
        # An operation that takes nothing cannot be sent anything wrong.
        assert mode is GenerationMode.NEGATIVE
    # The first is always the simplest, which other tests send.
    return found[1:] or found


def with_real_ids(document, visitor, routes):
    """The schema, with each operation at the address that it has in this world."""
    for route in routes:
        described = document["paths"].get(re.sub(r"<(\w+)>", r"{\1}", route.path), {})
        if operation := described.get(route.method.lower()):
            url, method = visitor.url(route), route.method.lower()
            others = [each for each in operation.get("parameters", []) if each["in"] == "query"]
            plain = operation | {"parameters": others, "security": [], "responses": {}}
            schema = schemathesis.openapi.from_dict(document | {"paths": {url: {method: plain}}})
            yield route, schema[url][route.method]


def variants(case, route, valid):
    """A wholly generated body seldom passes validation, so each field also joins a valid body."""
    yield case
    if (
        isinstance(case.body, dict)
        and case.media_type == "application/json"
        and is_json(route, valid)
    ):
        base = json.loads(encode(route, valid).content or "{}")
        for name, value in case.body.items():
            if (body := base | {name: value}) != case.body:
                yield case.operation.Case(body=body, media_type=case.media_type)


@pytest.fixture(scope="module")
def document():

    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


@pytest.mark.parametrize("phase", PHASES)
def test_no_request_of_any_role_breaks_or_hangs_the_api(scenario, document, phase, caplog):
    caplog.set_level(logging.ERROR, "django.request")
    visitor = Visitor(World(scenario).reach(phase))
    routes = [r for r in all_routes() if r.is_api and r.first_admits(phase, among=PHASES)]
    faults, statuses = [], Counter()
    with serving(visitor) as address:
        for route, operation in with_real_ids(document, visitor, routes):
            people = route.first_admits(phase, among=PHASES)
            roles = {getattr(visitor.world.people[who], "role", None): who for who in people[::-1]}
            valid = visitor.data(route)
            modes = GenerationMode if len(operation.body) or len(operation.query) else ()
            cases = [case for mode in modes for case in generated(operation, mode)]
            sent = [each for case in cases for each in variants(case, route, valid)]
            sent = sent or [operation.Case()]
            turns = max(len(sent), len(roles))
            for case, person in islice(zip(cycle(sent), cycle(roles.values())), turns):
                headers = visitor.headers(person, route)
                answer = case.call(base_url=address, headers=headers, timeout=PATIENCE)
                statuses[answer.status_code] += 1
                if answer.status_code >= 500:
                    faults.append(f"{route} as {person}: {case.query!a} {case.body!a:.500}")
    print(phase, dict(statuses))
    assert not faults, "\n".join(faults)
    assert statuses[404] < statuses.total() / 2
    assert statuses[200] + statuses[201]
