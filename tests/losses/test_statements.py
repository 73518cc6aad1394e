import io
from decimal import Decimal

import pytest
from django.db import connection
from django.http import Http404
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from losses import selectors
from losses.statements import read_statement
from losses.waterfall import reach_of_best_bids
from losses.what_if import WhatIf
from oversight.models import AuditEntry
from tests.bidding.bonds import award, bond, ladder
from tests.losses.steps import record
from tests.refusing import refused


@pytest.fixture
def allocation(scenario):
    for code, price in [("A", -100), ("B", -110), ("C", -130)]:
        scenario.bid(code, price)
    scenario.sell()
    return scenario.allocate()


def read(scenario, code):
    user = scenario.traders[code]
    found = read_statement(user, selectors.statements_for(user).first().pk)
    return found.statement, found.sections


@pytest.mark.parametrize(
    ("code", "bid", "bidder_class", "gap", "charge"),
    [
        ("A", "-100.00", "best_bidder", None, 0),
        ("B", "-110.00", "short_bidder", "10.00", 60),
        ("C", "-130.00", "short_bidder", "30.00", 100),
        ("D", None, "non_bidder", None, 100),
    ],
)
def test_a_statement_says_why_and_no_more(
    scenario, allocation, code, bid, bidder_class, gap, charge
):
    statement, [section] = read(scenario, code)
    assert statement.charge == section.charge == charge
    assert section.standing == {
        "portfolio": "P1",
        "quote": "amount",
        "winning_price": "-100.00",
        "bid": bid,
        "bidder_class": bidder_class,
        "gap": gap,
        "fund_pool": "100.00",
        "supplementary_pool": "100.00",
    }


def test_an_unsold_portfolio_has_its_pool_but_no_class_or_price(scenario):
    scenario.load("P2", risk=60)
    scenario.bid("A", -100)
    scenario.sell()
    scenario.allocate()
    statement, sections = read(scenario, "B")
    names = ("fund_pool", "bidder_class", "winning_price")
    assert [tuple(section.standing[name] for name in names) for section in sections] == [
        ("25.00", "non_bidder", "-100.00"),
        ("75.00", None, None),
    ]
    assert statement.charge == sum(section.charge for section in sections) == 200


def test_a_member_reads_only_its_own_statement(scenario, allocation):
    others = allocation.statements.get(member__code="B")
    for code in "AX":
        with pytest.raises(Http404):
            read_statement(scenario.traders[code], others.pk)
    for user in (scenario.traders["A"], scenario.dmg):
        with refused("wrong_role", 403):
            selectors.allocation_for(user, allocation.pk)


def test_a_look_at_a_statement_or_at_the_input_is_audited(scenario, allocation):
    read(scenario, "B")
    selectors.input_of(scenario.auditor, allocation)
    looks = AuditEntry.objects.filter(kind="look").order_by("id")
    assert list(looks.values_list("actor__username", "code")) == [
        ("traderB", "look.statement"),
        ("auditor", "look.allocation_input"),
    ]


def charges_of(scenario, code):
    return [charge for section in read(scenario, code)[1] for charge in section.charges]


def test_a_small_class_is_not_told_its_totals(scenario, allocation):
    (charge,) = charges_of(scenario, "B")
    assert (charge.paid_by_all, charge.total_weight) == (None, None)
    assert "Annex 5-1, step IV(ii): you pay 60.00" in charge.sentence
    assert "used up that pool" in charges_of(scenario, "D")[0].sentence


def test_a_large_class_can_redo_its_shares_until_one_of_it_is_at_its_cap(scenario):
    scenario.admit("E")
    for code, price in zip("ABCDE", (-100, -110, -120, -130, -140), strict=True):
        scenario.bid(code, price)
    record(scenario, house_margin=360)
    scenario.sell()
    scenario.allocate()
    (charge,) = charges_of(scenario, "C")
    assert (charge.paid_by_all, charge.own_weight, charge.total_weight) == (200, 20, 100)
    assert charge.line.amount == 40
    record(scenario, house_margin=260)
    scenario.allocate()
    (charge,) = charges_of(scenario, "C")
    assert (charge.line.amount, charge.paid_by_all) == (Decimal("66.67"), None)


def test_the_workbook_has_the_charges_as_numbers_and_no_other_member(scenario, allocation):
    url = "/downloads" + allocation.statements.get(member__code="B").get_absolute_url()
    content = scenario.pages(scenario.traders["B"]).get(url).content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    summary, charges = (book.get_sheet_by_index(n).to_python() for n in (0, 1))
    assert {row[0]: row[1] for row in summary}["Your gap"] == 10
    assert charges[1][:3] == ["P1", "Annex 5-1, step IV(ii)", 60]
    assert [code for code in "ABCD" if f"Bank {code}" in str(summary + charges)] == ["B"]


def test_a_statement_takes_as_many_queries_at_any_size(scenario, allocation):
    pages = scenario.pages(scenario.traders["B"])

    def queries():
        url = scenario.allocate().statements.get(member__code="B").get_absolute_url()
        with CaptureQueriesContext(connection) as made:
            return pages.get(url).text.count("you pay"), len(made)

    queries()
    few, small = queries()
    for number in range(5):
        scenario.load(f"More {number}", settled_value=number * 30)
    many, large = queries()
    assert many > few + 4
    assert large == small


def test_prices_and_gaps_are_as_they_were_bid_when_the_lowest_wins(scenario):
    scenario.announce(bond(scenario, terms={}, lowest_wins=True))
    ladder(scenario, "A", ("101.5", 600))
    scenario.unseal()
    # Six tenths bought back at 101.5 and the rest held at 100, against a settled 101, is a gain.
    assert reach_of_best_bids(scenario.lot).total_loss == 0
    award(scenario)
    scenario.announce(scenario.lot.portfolio)
    ladder(scenario, "A", ("101.5", 400))
    ladder(scenario, "B", ("101.625", 400))
    scenario.unseal()
    assert reach_of_best_bids(scenario.lot).total_loss == 50_000
    award(scenario)
    scenario.allocate()
    assert [fact.text.split()[0] for fact in read(scenario, "B")[1][1].facts[:3]] == [
        "101.50",
        "101.625",
        "0.125",
    ]
    outlook = WhatIf(scenario.staff, scenario.case).suppose(portfolio="B1/R2", price="102")
    prices = {each.tier: each.price for each in outlook.thresholds}
    # Members pay once this part's gain is under the other's loss of 30,000, less 380 of cover.
    assert (outlook.loss, prices["member_fund"]) == (40_000, Decimal("100.2595"))
