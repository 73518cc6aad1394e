"""RepoClear's base price and equal bids, on the site."""

from losses.repo_sales import base_price, equal_bids
from tests.bidding.bonds import load
from tests.losses.steps import by, choose, sell_at

BONDS = b"Bond ID,Auction volume (10000 yuan)\n990001,20\n990002,50\n990003,30\n"


def test_members_pay_from_one_fen_under_the_base_price(scenario):
    first, second = scenario.portfolio, scenario.load("P2", risk=60, value=0, settled_value=285)
    assert base_price(first) is None
    choose(scenario, "lch-repoclear")
    assert [base_price(each).price for each in (first, second)] == [540 - 95, 0]
    assert "445.00" in scenario.pages(scenario.staff).get(first.get_absolute_url()).text
    assert by("tier", sell_at(scenario, "444.99"))["member_fund"] * 100 == 1


def test_equal_best_bids_share_the_trades_under_their_pseudonyms(scenario):
    scenario.announce(load(scenario, "B1", BONDS, value=1000, settled_value=1000, risk=1))
    choose(scenario, "lch-repoclear")
    for code, price in (("B", 990), ("A", 990), ("C", 980)):
        scenario.bid(code, price)
    assert equal_bids(scenario.lot) == []
    scenario.unseal()
    names = dict(scenario.lot.ranking.values_list("bid__member__code", "pseudonym"))
    assert {share.pseudonym: share.positions for share in equal_bids(scenario.lot)} == {
        names["B"]: [(2, "990002")],
        names["A"]: [(1, "990001"), (3, "990003")],
    }
    for user, shown in ((scenario.staff, True), (scenario.traders["A"], False)):
        assert (
            "equal-bids" in scenario.pages(user).get(scenario.lot.get_absolute_url()).text
        ) == shown
