import re

import pytest

from bidding import unsealing
from tests.refusing import refused


def order(scenario):
    return list(scenario.lot.ranking.values_list("rank", "bid__member__code", "price"))


def test_only_a_closed_round_is_unsealed_and_only_once(scenario):
    scenario.announce()
    with refused("wrong_phase", 409):
        unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
    scenario.unseal()
    with refused("wrong_phase", 409):
        unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)


def test_the_highest_last_bid_ranks_first(scenario):
    for code, price in [("A", 50), ("B", -9), ("C", -100), ("D", 1), ("A", -200)]:
        scenario.bid(code, price)
    scenario.unseal()
    assert order(scenario) == [(1, "D", 1), (2, "B", -9), (3, "C", -100), (4, "A", -200)]


@pytest.mark.parametrize(("bidders", "ranked"), [("CAB", "CAB"), ("CABC", "ABC")])
def test_of_equal_bids_the_earlier_wins_and_bidding_again_goes_last(scenario, bidders, ranked):
    for code in bidders:
        scenario.bid(code, -100)
    scenario.unseal()
    assert "".join(code for _rank, code, _price in order(scenario)) == ranked


def test_pseudonyms_are_drawn_afresh_for_each_lot(scenario):
    lots = scenario.announce(scenario.portfolio, scenario.load("P2")).lots.all()
    for lot in lots:
        for price, code in enumerate("ABCD"):
            scenario.bid(code, price, lot=lot)
    scenario.unseal()
    first, second = ([row.pseudonym for row in lot.ranking.all()] for lot in lots)
    assert len(set(first)) == len(set(second)) == 4
    assert all(re.fullmatch(r"[A-Z]\d\d", name) for name in first + second)
    # They agree by chance once in five million million runs.
    assert first != second


def test_pseudonyms_do_not_run_out():
    assert len(set(unsealing._pseudonyms(5000))) == 5000
