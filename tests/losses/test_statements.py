import io
import re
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
from tests.losses.steps import choose, enter, record, sell_at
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


def totals_of(scenario, step):
    (charge,) = (each for each in charges_of(scenario, "B") if each.line.step == step)
    return charge.line.amount, charge.paid_by_all, charge.own_weight, charge.total_weight


def test_a_step_that_goes_by_an_input_gives_that_inputs_total(scenario, allocation):
    choose(scenario, "shch-swap-connect")
    enter(scenario, members={"A": {"inter_ccp_margin": "300"}, "B": {"inter_ccp_margin": "100"}})
    scenario.allocate()
    assert totals_of(scenario, "shch.44.iii") == (Decimal("77.50"), 310, 100, 400)
    choose(scenario, "lch-repoclear")
    enter(scenario, members={code: {"weight": w} for code, w in zip("ABCD", "3322", strict=True)})
    scenario.allocate()
    assert totals_of(scenario, "repo.2.5.c") == (78, 260, 3, 10)


def test_lch_gives_what_remained_unless_bids_decided_it(scenario):
    choose(scenario, "lch-rates")
    enter(scenario, members={"B": {"risks": "CNY:irs=1; USD:irs=1"}})
    scenario.portfolio = scenario.load("P1", value=160)
    sell_at(scenario, 40)
    assert totals_of(scenario, "rates.2.7.c") == (10, 70, 50, 350)

    scenario.announce(scenario.load("P2", value=0, settled_value=0))
    enter(scenario, portfolios={"P2": {"currency": "EUR"}})
    record(scenario, house_margin=400)
    sell_at(scenario, -38)
    # P1 took 20 of a pool of 50. The total that remained would tell a rival what its class paid.
    assert totals_of(scenario, "rates.2.7.c") == (8, 38, None, None)


def test_a_haircut_can_be_redone_when_another_member_is_at_its_cap(scenario, allocation):
    gains = {"A": {"gains": "house=900"}, "B": {"gains": "house=100"}}
    enter(scenario, figures={"gains_haircut": True}, members=gains)
    record(scenario, house_unpaid=940, remaining_reserve=0)
    scenario.allocate()
    haircut = charges_of(scenario, "B")[-1]
    assert re.findall(r"[\d,]+\.\d\d", haircut.sentence) == [
        "40.00",
        "400.00",
        "100.00",
        "1,000.00",
    ]


def test_a_daily_haircut_gives_each_days_totals(scenario, allocation):
    choose(scenario, "lch-rates")
    record(scenario, house_unpaid=600)
    days = {"A": {"house": "900"}, "B": {"house": "300"}}
    enter(scenario, figures={"daily_costs": "40"}, members=days)
    statement = scenario.allocate().statements.get(member__code="B")
    facts = list(read_statement(scenario.traders["B"], statement.pk).facts)
    assert [fact.value for fact in facts[-3:]] == [60, 1200, 15]
