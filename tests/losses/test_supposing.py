"""What if and What is at stake, on a case."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cases.confidentiality import give_undertaking
from losses.inputs import Figures, rules_of
from losses.stakes import at_stake
from losses.what_if import WhatIf
from rulebooks.losses import RULEBOOKS
from tests.bidding.bonds import COLLATERAL, load
from tests.losses.steps import by, choose, enter, sell_at
from tests.refusing import refused


def suppose(scenario, user=None, **values):
    return WhatIf(user or scenario.staff, scenario.case).suppose(**values)


def test_what_if_finds_each_tier_and_neither_writes_nor_reads_a_sealed_bid(scenario):
    scenario.announce()
    before = suppose(scenario, price="(420)")
    scenario.bid("A", -100)
    with CaptureQueriesContext(connection) as queries:
        outlook = suppose(scenario, price="-420")
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert outlook == before
    assert (outlook.loss, outlook.waterfall.deepest.tier) == (960, "member_supplementary")
    assert {each.tier: str(each.price) for each in outlook.thresholds} == {
        "house_margin": "539.99",
        "defaulter_fund": "239.99",
        "ccp_first_tranche": "209.99",
        "member_fund": "159.99",
        "member_supplementary": "-240.01",
    }


def test_what_if_compares_with_pro_rata_and_gives_the_dmg_tiers_only(scenario):
    sell_at(scenario, -100)
    outlook = suppose(scenario, loss=Decimal(500))
    assert outlook.price == 40
    assert [(row.charge, row.pro_rata) for row in outlook.members] == [(0, 30), *[(40, 30)] * 3]
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    for_dmg = suppose(scenario, scenario.dmg, loss=Decimal(500))
    assert (for_dmg.members, for_dmg.waterfall) == (None, outlook.waterfall)
    with refused("price_and_loss"):
        suppose(scenario, price="1", loss=Decimal(1))
    with refused("unknown_portfolio"):
        suppose(scenario, portfolio="P9")
    page = scenario.pages(scenario.staff).get(f"/cases/{scenario.case.pk}/what-if/?price=lots")
    assert (page.status_code, 'role="alert"' in page.text) == (400, True)


def stakes(scenario, price):
    most = at_stake(scenario.traders["B"], scenario.lot, price)
    return most.loss, most.no_bid, most.short_bid, most.winning_bid


def test_what_is_at_stake_tells_nothing_of_the_cover_unless_two_staff_chose_to(scenario):
    assert stakes(scenario, "100") == stakes(scenario, "-900") == (None, 200, 200, 200)
    choose(scenario, "lch-rates")
    enter(scenario, members={"B": {"listed_fund": "7"}, "C": {"listed_fund": "50"}})
    assert stakes(scenario, "") == (None, 207, 207, 207)


@pytest.mark.parametrize(
    ("price", "expected"),
    [("200", (0, 0, 0, 0)), ("80", (80, 80, 80, Decimal("20.08"))), ("-270", (430, 130, 130, 130))],
)
def test_what_is_at_stake_is_reached_when_all_the_others_bid_the_winning_price(
    scenario, price, expected
):
    choose(scenario, "shch-auction", tells_cover=True)
    assert stakes(scenario, price) == expected
    for code in "CD":
        scenario.bid(code, price)
    assert stakes(scenario, price) == expected
    assert by("payer", sell_at(scenario, price)).get("B", 0) == expected[1]


def test_a_lot_tells_the_order_of_the_cases_own_rulebook(scenario):
    words = {
        "lch-rates": "your own risk",
        "lch-forexclear": "your own risk",
        "lch-repoclear": "Bids play no part",
        "shch-pro-rata": "Bids play no part",
        "shch-swap-connect": "Art. 44; Annex 5-1, IV",
        "shfe": "Members are not charged",
        "shch-auction": "carries 100.0% of the risk",
    }
    assert words.keys() == RULEBOOKS.keys()
    scenario.bid("B", -110)
    trader = scenario.pages(scenario.traders["B"])
    api = scenario.api(scenario.traders["B"])
    for rulebook, sentence in words.items():
        choose(scenario, rulebook)
        page = trader.get(scenario.lot.get_absolute_url()).text
        assert sentence in page
        has_classes = bool(Figures(scenario.case).rehearse().classes)
        assert ("those that did not bid" in page) == has_classes
        by_risk = rulebook in ("shch-auction", "shch-swap-connect")
        assert ("Your fund in this pool" in page) == by_risk
        assert api.get(f"/api/v1/lots/{scenario.lot.pk}/stake/").status_code == (
            200 if by_risk else 409
        )


def test_no_contribution_is_at_stake_on_collateral(scenario):
    scenario.announce(load(scenario, "C1", COLLATERAL.encode(), value=10_000_000, risk=1))
    assert stakes(scenario, "") == (None, 0, 0, 0)


def test_only_annex_5_1_can_tell_its_cover(scenario):
    choose(scenario, "lch-rates", tells_cover=True)
    assert not rules_of(scenario.case).tells_cover
    with refused("cover_not_told", 400):
        choose(scenario, "lch-rates", tells_cover=True)
