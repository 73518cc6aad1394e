"""The examples of the calculations that have a page each, as written and then spoilt."""

import json

import pytest

from rulebooks.calculate import KINDS
from tests.rulebooks.test_bad_input import paths, refusal, with_value
from tests.rulebooks.worked_examples import FOLDER, json_blocks

PORTING, FORCED, DELIVERY = "porting-margin", "forced-settlement", "delivery-distribution"
NET, DAILY = "net-sum", "daily-settlement"
CASH, COMPENSATION = "cash-compensation", "delivery-compensation"
BLOCKS = {
    kind: json_blocks((FOLDER / f"{kind}.md").read_text(encoding="utf-8"))
    for kind in (PORTING, FORCED, DELIVERY, CASH, COMPENSATION, NET, DAILY)
}
X1 = "members[0].positions.X1"


@pytest.mark.parametrize("kind", BLOCKS)
def test_each_example_gives_its_answer(kind):
    documents, answers = BLOCKS[kind][::2], BLOCKS[kind][1::2]
    assert documents
    for document, expected in zip(documents, answers, strict=True):
        answer = json.loads(json.dumps(KINDS[kind](document)))
        assert ({name: answer[name] for name in expected} if kind == DAILY else answer) == expected


def spoilt(kind, path, text):
    """The refusal of the page's last example, with one value changed."""
    return refusal(KINDS[kind], with_value(json.loads(json.dumps(BLOCKS[kind][-2])), path, text))


@pytest.mark.parametrize("kind", BLOCKS)
def test_no_field_takes_a_value_of_the_wrong_type_and_no_record_an_unknown_field(kind):
    assert spoilt(kind, "remarks", "1").startswith("remarks: unknown")
    for path in paths(BLOCKS[kind][-2]):
        if " " in path:
            continue
        for text in ("NaN", "[[[]]]", "null"):
            assert spoilt(kind, path, text).startswith(path)
        if path.endswith((".id", ".lots", ".type", ".long", ".clearing_deposit")):
            extra = f"{path.rpartition('.')[0]}.remarks"
            assert spoilt(kind, extra, "1").startswith(f"{extra}: unknown")


@pytest.mark.parametrize(
    ("kind", "path", "text", "cause"),
    [
        (PORTING, "account_balance", "-1", "cannot be negative"),
        (PORTING, "clients[0].ledger", "0.001", "finer than a fen"),
        (PORTING, "clients[1].id", '"A"', "duplicate id"),
        (FORCED, "participants[0].id", '"ccp"', "reserved"),
        (FORCED, "participants[0].trades[0].lots", "1.5", "whole number"),
        (FORCED, "side", '"buy"', "'long' or 'short'"),
        (FORCED, "lots", "0", "must be positive"),
        (DELIVERY, "positions.A", "-1", "must be positive"),
        (DELIVERY, "positions.defaulter", "1", "reserved"),
        (DELIVERY, "seed", r'"\ud800"', "surrogate"),
        (CASH, "rate", "2", "from 0 to 1"),
        (CASH, "multiplier", "0", "must be positive"),
        (COMPENSATION, "margin", "-1", "cannot be negative"),
        (COMPENSATION, "allocations.ccp", "1", "reserved"),
        (NET, "margin_balance", "-1", "cannot be negative"),
        (DAILY, "contracts[0].delivery_month", '"2025-13"', "expected a month"),
        (DAILY, "contracts[0].tick", "0.0001", "whole number of fen"),
        (DAILY, "contracts[0].trades[0].price", "9905", "multiple of the tick"),
        (DAILY, "contracts[0].margin_rate", "10", "at most 1"),
        (DAILY, "contracts[0].locked_at_limit", "true", "needs best_bid or best_ask"),
        (DAILY, "members[0].positions.Y1", "{}", "no contract"),
        (DAILY, f"{X1}.trades[0].lots", "31", "only 30 are held long"),
        (DAILY, "members[0].collateral[0].discount_rate", "0.81", "at most 0.8"),
        (DAILY, "members[0].collateral[0].product", '"Y"', "no contract"),
        (DAILY, "members[0].allotting_multiplier", "-1", "cannot be negative"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(kind, path, text, cause):
    message = spoilt(kind, path, text)
    assert message.startswith(path)
    assert cause in message


def test_fields_that_contradict_each_other_are_refused():
    assert spoilt(NET, "defaulting_ccp", '"shch"').startswith("other_amounts: when SHCH defaults")
    assert spoilt(DAILY, "contracts[0].trades", "[]").startswith(f"{X1}.trades: the contract")
    (contract,) = BLOCKS[DAILY][-2]["contracts"]
    twins = {"contracts": [contract, contract | {"id": "X2"}]}
    assert refusal(KINDS[DAILY], twins).startswith("contracts[1].delivery_month: 'X1' has")
    crossed = {"contracts": [contract | {"best_bid": "9900", "best_ask": "9900"}]}
    assert refusal(KINDS[DAILY], crossed).startswith("contracts[0].best_bid: must be below")
