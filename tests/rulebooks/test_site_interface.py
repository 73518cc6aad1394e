import json
from decimal import Decimal

import pytest

from rulebooks.errors import InputError
from rulebooks.losses import RULEBOOKS, Input, Kind, Step, allocate_document, citation_of
from tests.rulebooks.sample_documents import surplus_moves, three_classes

TYPED = {
    Kind.AMOUNT: ("12.5", "12.50"),
    Kind.AMOUNTS: ("25; -4", ["25.00", "-4.00"]),
    Kind.NAMED_AMOUNTS: ("a b=25；c = -4", {"a b": "25.00", "c": "-4.00"}),
    Kind.BOOLEAN: ("Yes", True),
    Kind.CHOICE: ("irs", "irs"),
    Kind.COUNT: ("10", 10),
    Kind.DATE: (" 2025-01-31", "2025-01-31"),
    Kind.DATES: ("2025-01-30\n2025-01-31", ["2025-01-30", "2025-01-31"]),
    Kind.TEXT: ("CNY", "CNY"),
}


def totals(allocation):
    paid = {}
    for line in allocation.lines:
        paid[line.tier, line.payer] = paid.get((line.tier, line.payer), 0) + line.amount
    return paid


@pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)
def test_a_case_with_no_further_inputs_goes_through_any_rulebook(rulebook):
    base = surplus_moves()
    base["portfolios"][1]["market_loss"] = "70"
    document = json.loads(json.dumps(rulebook.document(base, {}, {}, {})))
    allocation = allocate_document(document)
    assert allocation.rulebook == rulebook.name
    assert sum(line.amount for line in allocation.lines) + allocation.uncovered == 530
    assert {*rulebook.callable_tiers} <= {*rulebook.member_tiers} <= {*allocation.capacity}
    for line in allocation.lines:
        assert (line.tier in rulebook.member_tiers) == (line.payer in ("A", "B", "C"))


@pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)
def test_every_declared_input_reaches_a_file_that_is_taken(rulebook):
    def typed(inputs):
        def example(each):
            if each.key == "risks":
                return f"USD:{rulebook.portfolio_inputs[1].choices[0]}=5"
            return each.choices[1] if each.choices else TYPED[each.kind][0]

        values = {each.key: example(each) for each in inputs}
        return values | {"currency": "USD", "clears": "ndf"}

    def document(case, member, portfolio):
        members = dict.fromkeys("ABCD", member)
        return rulebook.document(three_classes(), case, members, {"P1": portfolio})

    declared = rulebook.case_inputs, rulebook.member_inputs, rulebook.portfolio_inputs
    assert allocate_document(document(*map(typed, declared))).total_loss >= 640
    for place, inputs in enumerate(declared):
        for each in inputs:
            given = [{}, {}, {}]
            given[place] = {each.key: typed(inputs)[each.key]}
            assert document(*given) != document({}, {}, {}), each.key


def test_the_markets_move_is_met_before_the_auction_and_outside_its_pools():
    base = three_classes()
    base["portfolios"][0]["market_loss"] = "580"
    risks = {member: {"risks": "CNY:irs=1; USD:irs=1"} for member in "ABCD"}
    allocation = allocate_document(RULEBOOKS["lch-rates"].document(base, {}, risks, {}))
    # The move leaves 200, so 50 each. Half of the 50 left is in the pool.
    assert [totals(allocation)["swap_fund", member] for member in "ABCD"] == [50, 60, 75, 75]
    standing = allocation.standing("C", "P1")
    assert (standing.gap, standing.fund_pool, standing.supplementary_pool) == (30, 25, 50)


@pytest.mark.parametrize("kind", Kind)
def test_a_typed_value_is_stored_and_shown_again(kind):
    each, (typed, stored) = Input("figure", kind, "", ("irs",)), TYPED[kind]
    assert each.read(typed) == each.read(stored) == each.read(each.as_typed(stored)) == stored
    assert each.read(" ") is None


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (Kind.AMOUNT, "-1"),
        (Kind.AMOUNT, Decimal("NaN")),
        (Kind.AMOUNTS, "1,000"),
        (Kind.NAMED_AMOUNTS, "25"),
        (Kind.NAMED_AMOUNTS, "a=1; a=2"),
        (Kind.BOOLEAN, "perhaps"),
        (Kind.COUNT, "1.5"),
        (Kind.DATE, "2025-02-30"),
    ],
)
def test_a_bad_value_is_refused_by_its_key(kind, value):
    with pytest.raises(InputError, match=r"^figure"):
        Input("figure", kind, "").read(value)


@pytest.mark.parametrize(
    ("step", "title", "place"),
    [
        ("5-1.IV.iv.ii", "Guidelines", "Annex 5-1, IV(iv)(ii)"),
        ("5-2.II.house-for-client", "Guidelines", "Annex 5-2, II"),
        ("shch.44.iii", "Guidelines", "Art. 44(iii)"),
        ("lch.CS4.b", "LCH Default Rules", "Rule CS4(b)"),
        ("forex.2.6.c.ii.A", "ForexClear DMP Annex", "Rule 2.6(c)(ii)(A)"),
        ("shfe.80.2", "SHFE Clearing Rules", "Art. 80(2)"),
    ],
)
def test_a_step_is_cited(step, title, place):
    assert citation_of(step)[0].endswith(title)
    assert citation_of(step)[1] == place


def test_no_two_steps_share_a_code_and_each_has_a_citation():
    assert len({step for step in Step if all(citation_of(step))}) == len(Step.__members__)
