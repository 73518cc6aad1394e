from decimal import Decimal

from django.utils import translation
from django.utils.translation import override

from bidding import running
from cases.services import record_resources
from oversight.selectors import audit_trail


def test_the_trail_tells_who_did_each_step_of_a_case(scenario):
    scenario.bid("A", -100)
    scenario.withdraw("A")
    scenario.bid("A", -105)
    running.remind(actor=scenario.staff, round=scenario.round)
    scenario.sell()
    scenario.allocate()
    trail = audit_trail(case=scenario.case.pk).reverse()
    two_people = [("staff1", "proposal.made"), ("staff2", "proposal.approved")]
    assert list(trail.values_list("actor__username", "code")) == [
        ("staff1", "case.opened"),
        ("staff1", "case.resources_recorded"),
        ("staff1", "portfolio.loaded"),
        *two_people,
        ("traderA", "case.undertaking_given"),
        ("traderA", "bid.placed"),
        ("traderA", "bid.withdrawn"),
        ("traderA", "bid.placed"),
        ("staff1", "round.reminded"),
        *two_people,
        *two_people,
        ("staff2", "lot.sold"),
        (None, "allocation.stored"),
    ]
    with translation.override("en"):
        words = [str(entry) for entry in trail]
    assert words[-2] == f"Sold {scenario.lot} to Bank A at \N{MINUS SIGN}105.00\xa0CNY."


def test_a_change_records_only_what_differs(scenario):
    amounts = {"house_margin": Decimal(310), "first_tranche": Decimal(50)}
    for _ in range(2):
        record_resources(actor=scenario.approver, case=scenario.case, **amounts)
    change = audit_trail(actor="STAFF2").get().sentence
    assert str(change).endswith(": House margin from 300.00\xa0CNY to 310.00\xa0CNY.")
    with override("zh-hans"):
        assert "自营业务保证金" in str(change)


def test_the_trail_can_be_narrowed_to_looks_and_to_a_case(scenario):
    receipt = scenario.bid("A", -100)
    scenario.api(scenario.traders["A"]).get(f"/api/v1/bids/{receipt.bid.reference}/")
    assert audit_trail(kind="look").get().code == "look.own_bids"
    assert not audit_trail(kind="look", case=scenario.case.pk + 1).exists()
