from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from losses import calls
from losses.models import Call
from tests.losses.steps import make_final, record, sell_at
from tests.refusing import refused


@pytest.fixture
def final(scenario):
    """Every fund is gone, and B, C and D each owe 60 more."""
    sell_at(scenario, -420)
    return make_final(scenario)


def propose(scenario, kind="supplementary", **more):
    return calls.propose_calls(actor=scenario.staff, case=scenario.case, kind=kind, **more)


def pay(scenario, amount, reference):
    call = Call.objects.filter(member__code="B").first()
    values = {"amount": Decimal(amount), "paid_on": timezone.localdate(), "reference": reference}
    calls.record_payment(actor=scenario.staff, call=call, **values)


def outstanding(kind="supplementary"):
    return {each.member.code: each.outstanding for each in calls.balances(kind=kind)}


def test_nothing_is_called_before_the_allocation_is_final(scenario):
    sell_at(scenario, -420)
    with refused("not_final", 409):
        propose(scenario)


def test_each_kind_is_called_once_for_what_the_allocation_took(scenario, final):
    for kind in ("supplementary", "replenishment"):
        scenario.approve(propose(scenario, kind))
        with refused("nothing_to_call", 409):
            propose(scenario, kind)
    assert outstanding() == dict.fromkeys("BCD", 60)
    assert outstanding("replenishment") == dict.fromkeys("ABCD", 100)
    own = scenario.api(scenario.traders["A"]).get("/api/v1/calls/").json()["results"]
    assert [(row["member"]["code"], row["called"]) for row in own] == [("A", "100.00")]
    assert "pay 60.00" in scenario.pages(scenario.traders["B"]).get("/").text


def test_a_call_falls_due_on_a_business_day_to_come(scenario, final):
    days = (timezone.now() + timedelta(days=n) for n in range(1, 20))
    holiday = next(day for day in days if not calls.is_business_day(timezone.localdate(day)))
    for code, due_at in (("due_in_the_past", timezone.now()), ("not_a_business_day", holiday)):
        with refused(code, 400):
            propose(scenario, due_at=due_at - timedelta(milliseconds=1))


def test_payments_count_once_and_a_correction_calls_only_the_difference(
    scenario, final, monkeypatch
):
    scenario.approve(propose(scenario))
    pay(scenario, 50, "T1")
    for code, amount, reference in (
        ("payment_recorded", 1, "T1"),
        ("payment_out_of_range", 11, "T2"),
        ("payment_out_of_range", -51, "T2"),
    ):
        with refused(code, 400):
            pay(scenario, amount, reference)
    with monkeypatch.context() as later:
        later.setattr(calls.clock, "now", lambda: timezone.now() + timedelta(days=30))
        assert all(each.overdue for each in calls.balances())
    assert not any(each.overdue for each in calls.balances())
    assert calls.cases_with_open_calls() == {scenario.case.pk}

    record(scenario, house_margin=360)
    make_final(scenario, "More margin")
    scenario.approve(propose(scenario))
    assert outstanding() == {"B": -10, "C": 40, "D": 40}
    pay(scenario, -10, "Refund")
    settled = calls.balances(member=scenario.members["B"])[0]
    assert (settled.outstanding, settled.due_at) == (0, None)


def test_calls_proposed_on_a_version_since_corrected_are_not_made(scenario, final):
    proposal = propose(scenario)
    record(scenario, house_margin=360)
    make_final(scenario, "More margin")
    with refused("proposal_outdated", 409):
        scenario.approve(proposal)
