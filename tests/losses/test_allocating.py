"""What reaches the allocation from the case, and when a new version is made."""

from datetime import timedelta
from decimal import Decimal

from bidding import deciding
from groundwork import clock
from losses import jobs, selectors
from losses.waterfall import reach_of_best_bids
from members import roster
from members.models import Notice
from portfolios.services import amend_portfolio
from tests.losses.steps import by, record, sell_at
from tests.refusing import refused


def losses(allocation):
    return {row["id"]: Decimal(row["loss"]) for row in allocation.input["portfolios"]}


def test_non_bidders_pay_first_and_then_short_bidders_by_their_gaps(scenario):
    for code, price in [("B", -110), ("C", -130), ("D", -95)]:
        scenario.bid(code, price)
    scenario.withdraw("D")
    allocation = sell_at(scenario, -100)
    assert by("payer", allocation) == {"defaulter": 330, "ccp": 50, "D": 100, "C": 100, "B": 60}
    assert (allocation.total_loss, allocation.uncovered, allocation.provisional) == (640, 0, False)


def test_gaps_run_from_the_accepted_bid_and_a_better_bid_pays_last(scenario):
    for code, price in [("A", -95), ("B", -100), ("C", -110)]:
        scenario.bid(code, price)
    scenario.sell(rank=2, reason="Concentration")
    charges = dict(scenario.allocate().statements.values_list("member__code", "charge"))
    assert charges == {"A": 30, "B": 30, "C": 100, "D": 100}


def test_a_loss_beyond_every_tier_is_reported_as_uncovered(scenario):
    record(scenario, remaining_reserve=200)
    allocation = sell_at(scenario, -1000)
    assert by("tier", allocation) == {
        "house_margin": 300,
        "defaulter_fund": 30,
        "ccp_first_tranche": 50,
        "member_fund": 400,
        "member_supplementary": 400,
        "ccp_remaining_reserve": 200,
    }
    assert (allocation.total_loss, allocation.uncovered) == (1540, 160)


def test_the_largest_price_that_can_be_typed_is_allocated(scenario):
    assert sell_at(scenario, "-999999999999999.99").total_loss == Decimal("1000000000000539.99")


def test_a_gain_charges_nobody(scenario):
    allocation = sell_at(scenario, 600)
    assert (allocation.total_loss, allocation.lines.count()) == (0, 0)
    assert [statement.charge for statement in allocation.statements.all()] == [0] * 4


def test_unpaid_amounts_join_their_own_accounts_portfolios_by_risk(scenario):
    scenario.load("P2", risk=60, settled_value=-90, costs=Decimal(7))
    scenario.load("C1", account="client", settled_value=-90)
    record(scenario, house_unpaid=100, house_receivable=20, client_unpaid=9, client_receivable=4)
    assert losses(sell_at(scenario, -100)) == {"P1": 660, "P2": 67, "C1": 5}


def test_client_margin_covers_only_client_losses(scenario):
    scenario.load("C1", account="client", settled_value=-50)
    record(scenario, client_margin=1000)
    lines = sell_at(scenario, -100).lines.filter(tier="client_margin")
    assert list(lines.values_list("portfolio", "amount")) == [("C1", 40)]


def test_a_debt_on_an_account_with_no_portfolio_is_not_forgotten(scenario):
    record(scenario, client_unpaid=25, client_margin=10)
    allocation = sell_at(scenario, -100)
    assert by("portfolio", allocation) == {"P1": 640, "(client)": 25}
    assert (by("tier", allocation)["client_margin"], allocation.provisional) == (10, False)


def test_contributions_are_those_frozen_with_the_case(scenario):
    scenario.announce()
    amounts = {"fund": Decimal(9000), "supplementary": Decimal(0)}
    member = scenario.members["B"]
    roster.set_contribution(
        actor=scenario.staff, member=member, service=scenario.service, **amounts
    )
    assert sell_at(scenario, -100).input["members"][1] == {
        "id": "B",
        "fund": "100.00",
        "supplementary": "100.00",
    }


def test_it_is_provisional_until_every_portfolio_is_sold(scenario):
    first, second = scenario.announce(scenario.portfolio, scenario.load("P2")).lots.all()
    scenario.bid("A", -100, lot=first)
    scenario.bid("B", -120, lot=second)
    scenario.unseal()
    assert scenario.allocate() is None

    scenario.sell(first)
    early = scenario.allocate()
    assert (early.version, early.estimated, losses(early)) == (1, ["P2"], {"P1": 640, "P2": 630})
    assert early.input["portfolios"][1]["bids"] == {}
    lines = list(early.lines.values())

    scenario.sell(second)
    final = scenario.allocate()
    assert (final.version, final.provisional, losses(final)) == (2, False, {"P1": 640, "P2": 660})
    assert list(early.lines.values()) == lines
    replaced = [selectors.allocation_for(scenario.staff, a.pk).replaced for a in (early, final)]
    assert replaced == [True, False]
    notices = Notice.objects.filter(member__code="C", code__endswith="statement").order_by("id")
    assert [each.code for each in notices] == ["notice.provisional_statement", "notice.statement"]


def test_only_the_deciding_rounds_bids_count(scenario):
    scenario.bid("B", -95)
    scenario.unseal()
    tomorrow = clock.now() + timedelta(days=1)
    scenario.approve(
        deciding.propose_failure(
            actor=scenario.staff, lot=scenario.lot, next_round_at=tomorrow, reason="Too few"
        )
    )
    assert scenario.allocate().estimated == ["P1"]
    scenario.announce()
    assert sell_at(scenario, -100).input["portfolios"][0]["bids"] == {"A": "-100.00"}


def test_a_correction_makes_a_new_version_only_if_it_changes_the_input(scenario):
    sell_at(scenario, -100)
    record(scenario, disclosed_reserve=600)
    assert scenario.allocate().version == 1
    amend_portfolio(actor=scenario.staff, portfolio=scenario.portfolio, costs=Decimal(5))
    corrected = scenario.allocate()
    assert (corrected.version, corrected.total_loss) == (2, 645)


def test_a_version_that_finishes_after_its_successor_is_not_announced(scenario):
    scenario.bid("A", -100)
    scenario.sell()
    record(scenario, house_margin=400)
    for job in scenario.case.allocation_jobs.order_by("-version"):
        jobs.run(job.pk)
    assert [each.version for each in scenario.case.allocations.all()] == [2, 1]
    notices = Notice.objects.filter(member__code="A", code="notice.statement")
    assert [notice.sentence["version"] for notice in notices] == [2]


def test_the_reach_of_the_best_bid_is_shown_only_between_unsealing_and_decision(scenario):
    scenario.bid("A", -100)
    scenario.bid("B", -900)
    with refused("wrong_phase", 409):
        reach_of_best_bids(scenario.lot)
    scenario.unseal()
    reach = reach_of_best_bids(scenario.lot)
    assert (reach.total_loss, reach.deepest.tier, reach.deepest.used) == (640, "member_fund", 260)
    scenario.sell()
    with refused("lot_decided", 409):
        reach_of_best_bids(scenario.lot)
