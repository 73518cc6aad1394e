import pytest

from rulebooks.calculate import losses
from rulebooks.recoveries import recover_document
from tests.rulebooks.worked_examples import EXAMPLES, example

SHCH = [title for title in EXAMPLES if example(title).get("rulebook", "").startswith("sh")]


def recover(order, amount, paid, **more):
    services = [{"id": "S", "paid": paid}]
    recovery = recover_document({"order": order, "amount": amount, "services": services, **more})
    return [(line.tier, line.payee, line.amount) for line in recovery.lines], recovery.outstanding


@pytest.mark.parametrize("title", SHCH)
def test_the_guidelines_repay_in_reverse_and_return_the_rest(title):
    lines = losses(example(title))["lines"]
    used = dict.fromkeys(line["tier"] for line in lines if line["payer"] != "defaulter")
    (*repaid, rest), outstanding = recover("shch", "1000", lines)
    assert list(dict.fromkeys(tier for tier, _, _ in repaid)) == list(reversed(used))
    assert (rest[:2], outstanding) == (("remainder", "defaulter"), 0)


def test_expenses_can_take_everything():
    paid = [{"tier": "member_fund", "payer": "A", "amount": "5"}]
    assert recover("shch", "7", paid, expenses="9") == ([("expenses", "ccp", 7)], 7)


def test_lch_repays_funded_and_unfunded_contributions_together_and_before_itself():
    paid = [
        {"tier": "ccp_first_tranche", "payer": "ccp", "amount": "50"},
        {"tier": "swap_fund", "payer": "A", "amount": "30"},
        {"tier": "swap_unfunded", "payer": "B", "amount": "10"},
    ]
    assert recover("lch", "8", paid) == ([("swap_fund", "A", 6), ("swap_unfunded", "B", 2)], 82)
