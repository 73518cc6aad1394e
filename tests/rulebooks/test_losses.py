from decimal import Decimal, localcontext

import pytest

from rulebooks.losses import BidderClass, Standing, Step, Tier, allocate_document
from tests.rulebooks.sample_documents import (
    house_portfolio,
    shortfall_passes_on,
    surplus_moves,
    three_classes,
)
from tests.rulebooks.worked_examples import example


def charges(document, tier):
    lines = allocate_document(document).lines
    return [(x.payer, x.portfolio, x.step, x.amount) for x in lines if x.tier == tier]


def test_non_bidders_pay_first_and_short_bidders_fill_by_gap():
    assert [(x.tier, x.payer, str(x.amount)) for x in allocate_document(three_classes()).lines] == [
        ("house_margin", "defaulter", "300.00"),
        ("defaulter_fund", "defaulter", "30.00"),
        ("ccp_first_tranche", "ccp", "50.00"),
        ("member_fund", "D", "100.00"),
        ("member_fund", "B", "60.00"),
        ("member_fund", "C", "100.00"),
    ]


def test_surplus_moves_to_the_unfinished_portfolio_and_stays_each_members_own():
    assert charges(surplus_moves(), Tier.MEMBER_FUND) == [
        ("C", "P1", Step.FUND_NON_BIDDER, 20),
        ("B", "P2", Step.FUND_NON_BIDDER, 75),
        ("C", "P2", Step.FUND_SHORT_BIDDER, 75),
        ("A", "P2", Step.FUND_BEST_BIDDER, 150),
        ("B", "P2", Step.FUND_SURPLUS_NON_BIDDER, 25),
        ("C", "P2", Step.FUND_SURPLUS_SHORT_BIDDER, 5),
        ("A", "P2", Step.FUND_SURPLUS_BEST_BIDDER, 20),
    ]


def test_a_non_bidders_shortfall_passes_to_short_bidders_before_other_non_bidders():
    assert charges(shortfall_passes_on(), Tier.MEMBER_SUPPLEMENTARY) == [
        ("A", "P1", Step.SUPPLEMENTARY_NON_BIDDER, 10),
        ("B", "P1", Step.SUPPLEMENTARY_NON_BIDDER, 50),
        ("C", "P1", Step.SUPPLEMENTARY_SHORT_BIDDER, 40),
    ]


def test_a_standing_gives_class_gap_and_first_pools():
    allocation = allocate_document(surplus_moves())
    assert [allocation.standing(member, "P2") for member in "ABC"] == [
        Standing(BidderClass.BEST_BIDDER, None, Decimal(150), Decimal(150)),
        Standing(BidderClass.NON_BIDDER, None, Decimal(75), Decimal(75)),
        Standing(BidderClass.SHORT_BIDDER, Decimal(50), Decimal(75), Decimal(75)),
    ]
    assert str(allocation.standing("C", "P2").gap) == "50.00"


def test_a_stranger_has_no_standing():
    with pytest.raises(KeyError, match="Z"):
        allocate_document(surplus_moves()).standing("Z", "P1")


@pytest.mark.parametrize(("haircut", "most"), [(True, "200.00"), (False, "0.00")])
def test_capacity_lists_every_tier_in_order_with_gains(haircut, most):
    document = three_classes() | {"gains_haircut": haircut}
    document["portfolios"].append(house_portfolio("P2", "1", "-7.50", None) | {"account": "client"})
    document["members"][0]["gains"] = ["900"]
    allocation = allocate_document(document)
    assert [(tier, str(amount)) for tier, amount in allocation.capacity.items()] == [
        ("client_margin", "87.50"),
        ("house_margin", "300.00"),
        ("defaulter_fund", "30.00"),
        ("ccp_first_tranche", "50.00"),
        ("member_fund", "400.00"),
        ("member_supplementary", "400.00"),
        ("ccp_remaining_reserve", "0.00"),
        ("gains_haircut", most),
    ]
    assert allocation.total_loss == 640


def test_a_case_with_no_portfolio_charges_nothing():
    allocation = allocate_document(three_classes() | {"portfolios": []})
    assert (allocation.lines, str(allocation.uncovered)) == ((), "0.00")


def test_the_callers_decimal_precision_changes_nothing():
    document = three_classes()
    document["portfolios"] = [house_portfolio("P1", "1", "555.55", "0", B="-1.234", C="-1.299")]
    with localcontext(prec=2):
        narrow = allocate_document(document)
    assert narrow == allocate_document(document)


def test_the_exchanges_reserve_is_passed_over_without_approval():
    document = example("Beyond every resource")
    document["ccp"]["reserve_approved"] = False
    allocation = allocate_document(document)
    assert Tier.CCP_RISK_RESERVE not in {line.tier for line in allocation.lines}
    assert allocation.uncovered == 35


def test_pro_rata_takes_an_auctions_file_and_ignores_the_bids():
    lines = allocate_document(shortfall_passes_on() | {"rulebook": "shch-pro-rata"}).lines
    assert [line.amount for line in lines if line.tier == Tier.MEMBER_SUPPLEMENTARY] == [
        10,
        30,
        30,
        30,
    ]
