import json
import re

import pytest

from rulebooks.calculate import losses, winners
from rulebooks.errors import InputError
from rulebooks.json_files import parse_document
from tests.rulebooks.sample_documents import three_classes, whole_lot

LOT = whole_lot(("A", "1"), ("B", "2"), direction="buy", reserve="0", tick="1", bid_limit=2)


def with_value(document, path, text):
    """The document as read from a file that has the JSON `text` at `path`."""
    copy = json.loads(json.dumps(document))
    *parents, last = [int(key) if key.isdigit() else key for key in re.findall(r"\w+", path)]
    holder = copy
    for key in parents:
        holder = holder[key]
    holder[last] = "@"
    return parse_document(json.dumps(copy).replace('"@"', text).encode())


def paths(value, path=""):
    if isinstance(value, dict):
        children = {f"{path}.{key}".lstrip("."): child for key, child in value.items()}
    elif isinstance(value, list):
        children = {f"{path}[{index}]": child for index, child in enumerate(value)}
    else:
        children = {}
    for name, child in children.items():
        yield name
        yield from paths(child, name)


def refusal(kind, document):
    with pytest.raises(InputError) as caught:
        kind(document)
    return str(caught.value)


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        ("rulebook", '"other"', "expected 'shch-auction'"),
        ("remarks", "1", "unknown field"),
        ("defaulter.margin", "1", "unknown field"),
        ("ccp.reserve", "1", "unknown field"),
        ("members[0].funds", "1", "unknown field"),
        ("portfolios[0].price", "1", "unknown field"),
        ("gains_haircut", '"false"', "true or false"),
        ("members[1].id", '"A"', "duplicate id 'A', also at members[0]"),
        ("members[1].id", '"ccp"', "reserved"),
        ("members[1].id", '"defaulter"', "reserved"),
        ("members[1].id", '" "', "expected a name"),
        ("members[1].id", f'"{"x" * 201}"', "longer than 200"),
        ("members[1].fund", '"-0.01"', "cannot be negative"),
        ("members[1].fund", "10.005", "finer than a fen"),
        ("members[1].fund", '"1,000"', "no separators"),
        ("members[1].fund", '"1_000"', "no separators"),
        ("members[1].fund", '"NaN"', "finite"),
        ("members[1].fund", "-Infinity", "finite"),
        ("members[1].fund", "1e999999999", "too large"),
        ("members[1].fund", "1e-999999999", "too fine"),
        ("members[1].fund", "1e" + "9" * 30, "exponent"),
        pytest.param("members[1].fund", "9" * 5000, "too long", id="5000 digits"),
        ("members[1].fund", '"1", "fund": "2"', "duplicate key"),
        ("members[1].supplementary", "null", "expected a number"),
        ("members[1].gains", '"5"', "expected a list"),
        ("defaulter.client_margin", "-1", "cannot be negative"),
        ("ccp.remaining_reserve", "-1", "cannot be negative"),
        ("portfolios[0].account", '"House"', "'house' or 'client'"),
        ("portfolios[0].risk", "0", "must be positive"),
        ("portfolios[0].risk", "-2", "must be positive"),
        ("portfolios[0].risk", "1e-41", "too fine"),
        ("portfolios[0].bids.Z", "1", "unknown bidder"),
        ("portfolios[0].bids.A", '"1", "A": "1"', "duplicate key"),
    ],
)
def test_a_bad_losses_field_is_named_with_its_cause(path, text, cause):
    message = refusal(losses, with_value(three_classes(), path, text))
    assert message.startswith(f"{path}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        ("method", '"english"', "expected 'whole'"),
        ("price", "1", "unknown field"),
        ("ties", '"draw"', "'time' or 'pro-rata'"),
        ("tick", "0", "must be positive"),
        ("bid_limit", "0", "must be positive"),
        ("bid_limit", "1.5", "whole number"),
        ("bid_limit", '"2"', "without quotes"),
        ("volume", "2", "one unit"),
        ("bids[0].volume", "2", "one unit"),
        ("bids[0].time", "2", "unknown field"),
        ("bids[1].id", '"b1"', "duplicate id"),
        ("bids[1].bidder", '"ccp"', "reserved"),
    ],
)
def test_a_bad_winners_field_is_named_with_its_cause(path, text, cause):
    message = refusal(winners, with_value(LOT, path, text))
    assert message.startswith(f"{path}: ")
    assert cause in message


@pytest.mark.parametrize(("kind", "document"), [(losses, three_classes()), (winners, LOT)])
@pytest.mark.parametrize("text", ["true", "NaN", '""', "[[[]]]", "1e400"])
def test_no_field_takes_a_value_of_the_wrong_type(kind, document, text):
    for path in paths(document):
        assert refusal(kind, with_value(document, path, text)).startswith(path)


@pytest.mark.parametrize("name", ["id", "account", "risk", "loss", "winning_price", "bids"])
def test_a_missing_field_is_named(name):
    document = three_classes()
    del document["portfolios"][0][name]
    assert refusal(losses, document) == f"portfolios[0].{name}: required field is missing"


def test_a_callers_float_is_refused():
    assert refusal(winners, whole_lot(("A", 0.1))).startswith("bids[0].price: a float")
