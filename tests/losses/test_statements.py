import pytest
from django.http import Http404

from losses import selectors
from oversight.models import AuditEntry
from tests.refusing import refused


@pytest.fixture
def allocation(scenario):
    for code, price in [("A", -100), ("B", -110), ("C", -130)]:
        scenario.bid(code, price)
    scenario.sell()
    return scenario.allocate()


def read(scenario, code):
    user = scenario.traders[code]
    return selectors.read_statement(user, selectors.statements_for(user).get().pk)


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
            selectors.read_statement(scenario.traders[code], others.pk)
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
