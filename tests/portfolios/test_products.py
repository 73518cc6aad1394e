from decimal import Decimal
from io import BytesIO

import pytest

from portfolios.files import read_valuation, sample_portfolio
from portfolios.plans import services as plans
from portfolios.pools import Pools
from portfolios.services import revalue
from tests.portfolios.books import case_in, load, sample
from tests.refusing import refused

D = Decimal
ONE_BOND = (
    b"Bond ID,Bond Name abbreviation,Auction volume (10000 yuan),Bidder direction\n001,A,7,Sell\n"
)


@pytest.mark.parametrize(
    ("service", "product", "shown"),
    [
        ("fx", "fx", "Cash flows"),
        ("bond", "bond", "009902"),
        ("bond", "repo", "730,560,000.00"),
        ("fx", "collateral", "009901"),
    ],
)
def test_each_template_loads_through_the_preview_and_is_disclosed(
    scenario, service, product, shown
):
    case, staff = case_in(scenario, service), scenario.pages(scenario.staff)
    file = BytesIO(staff.get(f"/portfolios/templates/{product}.xlsx").content)
    url = staff.post(f"/cases/{case.pk}/portfolios/new/", {"file": file})["Location"]
    assert shown in staff.get(url).text
    assert staff.post(url, {"name": "Book", "account": "house"}).status_code == 302
    stored = [row.terms for each in case.portfolios.all() for row in each.positions.all()]
    assert stored == sample_portfolio(product).positions
    assert shown in staff.get(case.portfolios.first().get_absolute_url()).text


def test_the_valuation_template_is_a_valuation_file(scenario):
    file = scenario.pages(scenario.staff).get("/portfolios/templates/valuation.csv").content
    assert read_valuation(file) == sample_portfolio().valuation


@pytest.mark.parametrize("product", ["fx", "bond", "repo"])
def test_a_product_that_the_service_does_not_clear_is_refused(scenario, product):
    case = scenario.case
    with refused("bad_file") as caught:
        load(scenario, case, sample(product))
    assert "does not clear" in caught.value.message


def test_collateral_is_one_portfolio_for_each_bond_and_in_no_pool(scenario):
    s, pool = scenario, Pools(scenario.portfolio.case).pool(scenario.portfolio)
    bonds = load(s, s.case, sample("collateral")).portfolios
    assert [(b.name, b.quote, b.volume, b.discount_rate, b.valuation.value) for b in bonds] == [
        ("Book-009901", "per_hundred", 50_000, 97, 501_250_000),
        ("Book-009902", "per_hundred", 30_000, 95, 298_500_000),
    ]
    assert (Pools(s.case).pool(s.portfolio), Pools(s.case).pool(bonds[0])) == (pool, 0)
    assert "Book-009902" in s.pages(s.staff).get(s.case.get_absolute_url()).text
    revalue(actor=s.staff, portfolio=bonds[0], value=D(500_000_000))
    assert [row.value for row in bonds[0].valuations.all()] == [500_000_000, 501_250_000]


def test_a_repo_is_quoted_as_a_rate(scenario):
    repo = load(scenario, case_in(scenario, "bond"), sample("repo")).portfolio
    terms = (repo.quote, repo.lowest_wins, repo.repo_amount, repo.repo_days)
    assert terms == ("rate", True, 730_560_000, 14)


def test_a_value_whose_sign_contradicts_the_sale_is_pointed_out(scenario):
    loaded = load(scenario, case_in(scenario, "bond"), ONE_BOND, value=D(70_000), risk=D(7))
    assert "Check its sign" in loaded.warnings[-1]
    mended = revalue(actor=scenario.staff, portfolio=loaded.portfolio, value=D(-70_000), risk=D(7))
    assert not mended.warnings


def test_slices_of_a_bond_share_its_value_by_volume(scenario):
    s = scenario
    bond = load(s, case_in(s, "bond"), ONE_BOND, value=D(-70_000), risk=D(7)).portfolio
    assert (bond.quote, bond.lowest_wins, bond.volume) == ("per_hundred", True, 7)
    plan = plans.propose_split(actor=s.staff, portfolio=bond, method="slices", count=2, reason="R")
    plans.approve_plan(actor=s.approver, plan=plan)
    parts = [(part.volume, part.valuation.value) for part in bond.parts.all()]
    assert parts == [(4, -40_000), (3, -30_000)]


@pytest.mark.parametrize(("product", "after"), [("fx", 270), ("bond", 300)])
def test_pools_follow_valuations_except_for_bonds(scenario, product, after):
    case = case_in(scenario, product)
    portfolio = load(scenario, case, sample(product)).portfolio
    assert Pools(case).pool(portfolio) == 300
    lower = portfolio.valuation.value - 30
    revalue(actor=scenario.staff, portfolio=portfolio, value=lower, risk=D(1))
    assert Pools(case).pool(portfolio) == after
