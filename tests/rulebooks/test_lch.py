from collections import Counter

import pytest

from rulebooks.calculate import losses
from rulebooks.losses import allocate_document
from tests.rulebooks.worked_examples import example


def rates(members, *events, **more):
    return {
        "rulebook": "lch-rates",
        "defaulter": {"house_margin": "0", "default_fund": "0", "joint": True},
        "ccp": {"first_tranche": "0"},
        "members": [{"id": key, **amounts} for key, amounts in members.items()],
        "events": [{"id": f"E{n}", **each} for n, each in enumerate(events, start=1)],
        **more,
    }


def event(kind, loss, account="house", **more):
    terms = {"winning_price": "0", "bids": {}} if kind in ("auction", "basis") else {}
    return {"type": kind, "account": account, "loss": loss, **terms, **more}


def paid(document, by="payer"):
    totals = Counter()
    for line in allocate_document(document).lines:
        totals[getattr(line, by)] += line.amount
    return {key: f"{amount.normalize():f}" for key, amount in totals.items()}


def test_an_auctions_pools_are_of_what_the_market_loss_left():
    members = {
        "A": {"swap_fund": "200", "swap_unfunded": "200"},
        "B": {"swap_fund": "100", "swap_unfunded": "100", "listed_fund": "20"},
        "C": {"swap_fund": "100", "swap_unfunded": "100"},
    }
    ratios, bids = {"A": "0.5", "B": "0.5", "C": "0.2"}, {"A": "0", "B": "-10"}
    auction = event("auction", "100", aip_ratios=ratios, bids=bids)
    assert paid(rates(members, event("market", "40"), auction)) == {"A": "57", "B": "55", "C": "28"}


@pytest.mark.parametrize(
    ("kind", "order"),
    [
        ("market", "swap joint listed"),
        ("auction", "swap joint listed"),
        ("basis", "swap joint listed"),
        ("exchange", "joint listed swap"),
    ],
)
def test_each_kind_of_event_takes_the_contributions_in_its_order(kind, order):
    members = {
        "J": dict.fromkeys(["swap_fund", "swap_unfunded", "listed_fund", "listed_unfunded"], "1"),
        "L": {"listed_fund": "1", "listed_unfunded": "1"},
    }
    places = {"swap": ("swap", "J"), "joint": ("listed", "J"), "listed": ("listed", "L")}
    expected = [
        (f"{places[name][0]}_{state}", places[name][1])
        for state in ("fund", "unfunded")
        for name in order.split()
    ]
    for loss in range(1, 7):
        lines = allocate_document(rates(members, event(kind, str(loss)))).lines
        assert {(line.tier, line.payer) for line in lines} == set(expected[:loss])


def test_a_pool_is_rounded_down_from_an_exact_ratio():
    members = {"A": {"swap_fund": "1", "risks": {"usd:IRS": "2", "EUR:irs": "1"}}}
    document = rates(members, event("auction", "1", currency="USD"))
    assert paid(document, by="step") == {"rates.2.7.b.i": "0.66", "rates.2.7.c": "0.34"}


@pytest.mark.parametrize(
    ("gain", "left"),
    [
        (event("market", "-4"), "6"),
        (event("market", "-4", "client"), "10"),
        (event("exchange", "-4"), "10"),
    ],
)
def test_only_a_house_portfolios_gain_reimburses_a_house_loss(gain, left):
    assert paid(rates({"A": {"swap_fund": "10"}}, event("market", "10"), gain))["A"] == left


def test_a_gain_meets_what_is_uncovered_then_market_losses_then_auctions_then_later_losses():
    def result(gain):
        events = event("auction", "4"), event("market", "9"), event("market", gain)
        document = rates({"A": {"swap_fund": "10"}}, *events, event("market", "1"))
        lines = allocate_document(document).lines
        return {line.portfolio: line.amount for line in lines if line.payer == "A"}

    assert result("-3") == {"E1": 4, "E2": 6}
    assert result("-10") == {"E1": 3, "E4": 1}
    assert result("-14") == {}


def test_contributions_that_a_client_gain_restores_meet_an_uncovered_house_loss():
    members = {"A": {"swap_fund": "20"}, "B": {"swap_fund": "20"}}
    auction = event("auction", "25", aip_ratios={"A": "0.5", "B": "0.5"}, bids={"A": "0"})
    events = event("market", "30", "client"), auction, event("market", "-30", "client")
    document = rates(members, *events)
    # The auction first takes 5 of each. Pools of 7.50 from the restored funds meet the other 15.
    assert paid(document) == {"defaulter": "30", "A": "12.5", "B": "12.5"}
    allocation = allocate_document(document)
    assert (allocation.uncovered, allocation.standing("B", "E2").fund_pool) == (0, 10)


@pytest.mark.parametrize(
    ("earlier", "today", "called"),
    [
        (["2025-01-10", "2025-03-03"], "2025-07-09", True),
        (["2025-05-06", "2025-01-10", "2025-03-03"], "2025-07-09", False),
        (["2025-01-10", "2025-03-03", "2025-05-06"], "2025-07-10", True),
        (["2024-08-31", "2024-09-01", "2024-09-02"], "2025-02-27", False),
        (["2024-08-31", "2024-09-01", "2024-09-02"], "2025-02-28", True),
        # The period runs from its first call, and does not roll.
        (["2025-01-10", "2025-07-01", "2025-07-02", "2025-07-11"], "2025-07-12", True),
    ],
)
def test_calls_are_made_for_three_defaults_in_six_months(earlier, today, called):
    dates = {"notice_date": today, "earlier_notices": earlier}
    document = example("An NDF portfolio, in a fourth default") | dates
    assert losses(document)["uncovered"] == ("0.00" if called else "5.00")


def haircut(days, loss, **more):
    members = {key: {"daily_payments": {"house": payments}} for key, payments in days.items()}
    costs = ["0"] * len(days["A"])
    return rates(members, event("market", loss), daily_costs=costs, **more)


def test_the_haircut_ends_ten_days_after_it_began_unless_extended():
    days = {"A": ["0"] + ["1"] * 13}
    assert paid(haircut(days, "13")) == {"A": "11"}
    assert losses(haircut(days, "13"))["distribution"]["stopped_by"] == "cut_off"
    assert paid(haircut(days, "13", cut_off_days=12)) == {"A": "13"}


@pytest.mark.parametrize(("floor", "taken"), [("2", "3"), ("1.99", "2")])
def test_a_trigger_must_be_passed_and_not_just_reached(floor, taken):
    assert paid(haircut({"A": ["1", "1", "1"]}, "3", trigger_floor=floor)) == {"A": taken}


def test_an_account_that_turns_to_a_loss_gets_its_haircut_back():
    answer = losses(haircut({"A": ["10", "-12"], "B": ["0", "20"]}, "18"))
    assert answer["distribution"]["days"][1]["adjustments"] == {"A": "-10.00", "B": "18.00"}


@pytest.mark.parametrize(("account", "gain"), [("client", "-90"), ("house", "-10")])
def test_a_gain_does_not_lower_the_resources_at_which_the_haircut_begins(account, gain):
    members = {"A": {"swap_fund": "40", "daily_payments": {"house": ["30", "25"]}}}
    events = event("market", "100"), event("market", gain, account)
    days = losses(rates(members, *events, daily_costs=["0", "0"]))["distribution"]["days"]
    assert [(day["day"], day["uncovered_loss"]) for day in days] == [(2, "15.00")]


def test_repoclear_members_pay_by_given_weights_within_their_funds():
    document = example("RepoClear, through to loss distribution")
    document["portfolios"][1]["loss"] = "90"
    assert (paid(document)["A"], paid(document)["B"]) == ("24", "16")
    document["members"][0]["weight"], document["members"][1]["weight"] = "1", "3"
    assert (paid(document)["A"], paid(document)["B"]) == ("20", "20")


def test_a_ratio_may_have_as_many_places_as_a_risk_system_gives():
    auction = event("auction", "100", aip_ratios={"A": "0." + "3" * 34})
    steps = paid(rates({"A": {"swap_fund": "300"}}, auction), by="step")
    assert steps == {"rates.2.7.b.i": "99.99", "rates.2.7.c": "0.01"}
