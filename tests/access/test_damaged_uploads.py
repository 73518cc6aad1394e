"""Every upload of the table, sent its valid file with some cells or bytes changed."""

import logging
import re

from hypothesis import Phase, given
from hypothesis import strategies as st

from tests.access.table import all_routes
from tests.access.visiting import Visitor, encode
from tests.access.world import World
from tests.fuzzing import PLACES, damage, fuzz

CELLS = st.sampled_from(
    [
        *("", "0", "-1", "9" * 15, "9" * 19, "9" * 400, "0.00001", "1e400", "NaN", "(5)", "5%"),
        *("0001-01-01", "9999-12-31", "2026-02-30", "a\0b", '"', "=1+1", "x" * 300, "Total", "²"),
    ]
) | st.text(max_size=6)


def with_cells(file, changes):
    """The first line is left, since a reader that finds no header reads no further."""
    header, _, rest = file.partition(b"\n")
    pieces = re.split(rb"([,\n])", rest)
    for place, cell in changes:
        pieces[place % len(pieces) // 2 * 2] = cell.encode()
    return header + b"\n" + b"".join(pieces)


def faults_of(visitor, person, route, valid, name):
    faults, file = [], valid[name]

    @fuzz(12, salt=str(route), phases=[Phase.generate])
    @given(
        st.lists(st.tuples(PLACES, CELLS), min_size=1, max_size=2),
        st.lists(st.tuples(PLACES, st.binary(max_size=2)), max_size=1),
    )
    def send(changes, edits):
        body = encode(route, valid | {name: damage(with_cells(file, changes), edits)})
        response = visitor.visit(person, route, body=body)
        if response.status_code >= 500 or response.changed:
            faults.append(f"{route} gives {response.status_code}: {changes!a:.200} {edits}")

    send()
    return faults


def test_a_damaged_file_is_taken_or_refused_whole(scenario, caplog):
    caplog.set_level(logging.ERROR, "django.request")
    visitor, faults = Visitor(World(scenario).reach("open")), {}
    for route in all_routes():
        if route.is_api and (people := route.first_admits("open", among=["open"])):
            for name, value in (valid := visitor.data(route)).items():
                if isinstance(value, bytes):
                    faults[str(route), name] = faults_of(visitor, people[0], route, valid, name)
    assert len(faults) > 5
    assert [fault for found in faults.values() for fault in found] == []
