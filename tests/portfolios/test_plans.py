from decimal import Decimal
from io import BytesIO

import pytest

from bidding.results import result_of
from cases.confidentiality import give_undertaking
from portfolios.models import Plan, Portfolio
from portfolios.plans import hedging, services
from portfolios.pools import Pools
from portfolios.services import amend_portfolio, remove_portfolio, revalue
from tests.doors import both_doors, submit
from tests.portfolios.books import load
from tests.refusing import refused, refused_by_database
from tests.scenario import SWAPS

D = Decimal


@pytest.fixture
def s(scenario):
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    return scenario


def propose(s, portfolio=None, *, actor=None, **how):
    return services.propose_split(
        actor=actor or s.dmg, portfolio=portfolio or s.portfolio, reason="Smaller", **how
    )


def hedging_plan(s):
    plan = services.propose_hedge(actor=s.dmg, portfolio=s.portfolio, reason="Receive fixed")
    return services.approve_plan(actor=s.staff, plan=plan)


def hedge(s, plan, file=SWAPS):
    figures = {"cost": D(7), "value": D(-90), "risk": D(5)}
    hedging.record_hedge(actor=s.staff, plan=plan, file=file, agent=s.members["A"], **figures)
    return plan.hedges.last()


def loss(s):
    return sum(part.loss for part in result_of(s.case).parts)


def approve(s, door, plan, parts):
    url = plan.get_absolute_url()
    typed = {f"{name}_{i}": text for i, part in enumerate(parts) for name, text in part.items()}
    data = typed if door == "page" else {"parts": parts}
    return submit(s, door, s.staff, url + "approve/", url + "approval/", data)


@both_doors
def test_equal_slices_add_up_to_the_whole_to_the_fen(s, door):
    whole = s.load("P1", value="-100.01", risk=20, settled_value="0.02", costs=D("-1.00"))
    before, url = loss(s), whole.get_absolute_url()
    how = {"method": "slices", "count": 3, "reason": "Smaller"}
    assert submit(s, door, s.dmg, url + "split/", url + "splitting-plans/", how) is None
    assert not whole.parts.exists()
    assert approve(s, door, whole.plans.get(), []) is None
    parts = list(whole.parts.all())
    assert [part.valuation.value for part in parts] == [D("-33.34"), D("-33.34"), D("-33.33")]
    assert [part.settled_value for part in parts] == [D("0.01"), D("0.01"), 0]
    assert sum(part.costs for part in parts) == -1
    assert sum(part.valuation.risk for part in parts) == 20
    notionals = [[D(row.terms["notional"]) for row in part.positions.all()] for part in parts]
    assert [sum(swap) for swap in zip(*notionals, strict=True)] == [10**9, 10**9]
    assert Pools(s.case).portfolios == parts
    assert loss(s) == before
    assert "P1-3" in s.pages(s.dmg).get(url).text


@both_doors
def test_parts_chosen_by_hand_take_figures_that_add_up(s, door):
    whole = s.load("P1", costs=D(8))
    plan = propose(s, whole, method="hand", groups="2")
    first = {"value": "-100", "risk": "30", "settled_value": "500"}
    second = {"value": "10", "risk": "10", "settled_value": "40"}
    assert "add up to −89.00" in approve(s, door, plan, [first, second | {"value": "11"}])
    assert "more than zero" in approve(s, door, plan, [first, second | {"risk": "0"}])
    assert "all of them" in approve(s, door, plan, [first, second | {"costs": "8"}])
    assert approve(s, door, plan, [first]).startswith("400")
    assert (whole.plans.get().state, whole.parts.count()) == ("pending", 0)
    assert approve(s, door, plan, [first, second]) is None
    assert [
        (part.positions.get().terms["fixed_payer"], part.costs, part.valuation.risk)
        for part in whole.parts.all()
    ] == [("ccp", 6, 30), ("defaulter", 2, 10)]


@pytest.mark.parametrize("groups", ["", "1-2", "3", "0", "1\n1", "2-1", "one", "1-" + "9" * 99])
def test_groups_that_make_no_split_are_refused(s, groups):
    whole = s.portfolio
    with refused("bad_split") as caught:
        propose(s, whole, method="hand", groups=groups)
    assert "groups" in caught.value.fields


def test_a_field_splits_only_what_differs_in_it(s):
    whole = s.portfolio
    with refused("bad_split"):
        propose(s, whole, method="field", field="product")
    with refused("bad_split"):
        propose(s, whole, method="field", field="colour")
    file = SWAPS.replace(b"FR007,Quarterly,4", b"LPR1Y,Quarterly,4")
    mixed = load(s, s.case, file, value=D(1), risk=D(1)).portfolio
    plan = propose(s, mixed, method="field", field="product")
    assert sorted(part["label"] for part in plan.parts) == ["Fixed_FR007", "Fixed_LPR1Y"]


def test_nobody_approves_their_own_plan_or_changes_it(s):
    plan = propose(s, actor=s.staff, method="slices", count=2)
    with refused("own_proposal"):
        services.approve_plan(actor=s.staff, plan=plan)
    with refused("wrong_role"):
        services.reject_plan(actor=s.dmg, plan=plan, reason="No")
    with refused_by_database("nobody_approves_their_own_plan"):
        Plan.objects.update(state="approved", decider=s.staff)
    with refused_by_database("cannot change"):
        Plan.objects.update(terms={"method": "slices", "count": 3})
    assert services.reject_plan(actor=s.staff, plan=plan).state == "withdrawn"
    with refused("already_settled"):
        services.approve_plan(actor=s.approver, plan=plan)


def test_a_split_portfolio_is_closed_to_change_and_its_rival_plans_lapse(s):
    plan, rival = (propose(s, method="slices", count=count) for count in (2, 3))
    services.approve_plan(actor=s.staff, plan=plan)
    assert Plan.objects.get(pk=rival.pk).state == "lapsed"
    with refused("portfolio_split"):
        amend_portfolio(actor=s.staff, portfolio=s.portfolio, costs=D(1))
    with refused("portfolio_split"):
        remove_portfolio(actor=s.staff, portfolio=s.portfolio.parts.first())
    with refused("portfolio_gone"):
        revalue(actor=s.staff, portfolio=s.portfolio, value=D(1), risk=D(1))


def test_parts_take_names_that_are_free_and_fit(s):
    whole = s.load("N" * 40)
    s.load("N" * 38 + "-1")
    services.approve_plan(actor=s.staff, plan=propose(s, whole, method="slices", count=2))
    assert [part.name[-3:] for part in whole.parts.all()] == ["N-2", "N-3"]


def test_a_portfolio_in_a_round_is_neither_split_nor_hedged(s):
    approved, split = hedging_plan(s), propose(s, method="slices", count=2)
    s.announce()
    with refused("cannot_split"):
        services.approve_plan(actor=s.staff, plan=split)
    with refused("cannot_hedge"):
        hedge(s, approved)


@both_doors
def test_a_hedge_joins_its_portfolio_and_its_cost_the_loss(s, door):
    plan = services.propose_hedge(actor=s.dmg, portfolio=s.portfolio, reason="Receive fixed")
    split, earlier, url = (
        propose(s, method="slices", count=2),
        s.portfolio.valuation,
        plan.get_absolute_url(),
    )

    def record(agent="A"):
        data = {"agent": s.members[agent].pk, "cost": "7", "value": "-90", "risk": "5"}
        data["file"] = BytesIO(SWAPS)
        return submit(s, door, s.staff, url + "hedges/new/", url + "hedges/", data)

    assert "approved hedging plan" in record()
    services.approve_plan(actor=s.staff, plan=plan)
    assert record("X").startswith("400")
    assert record() is None
    assert "recorded already" in record()
    hedged = Portfolio.objects.get(pk=s.portfolio.pk)
    assert (hedged.position_count, hedged.valuation.risk, loss(s)) == (4, 5, 630 + 7)
    assert (earlier.positions.count(), hedged.valuation.positions.count()) == (2, 4)
    assert Plan.objects.get(pk=split.pk).state == "lapsed"


def test_only_the_last_hedge_can_be_taken_out(s):
    plan = hedging_plan(s)
    first, second = hedge(s, plan), hedge(s, plan, SWAPS.replace(b",1000,", b",5,"))
    with refused("hedge_stays"):
        hedging.remove_hedge(actor=s.staff, hedge=first)
    for each in (second, first):
        hedging.remove_hedge(actor=s.staff, hedge=each)
    after = Portfolio.objects.get(pk=s.portfolio.pk)
    assert (after.position_count, after.positions.count(), after.costs) == (2, 2, 0)
    assert after.valuation.risk == 20
