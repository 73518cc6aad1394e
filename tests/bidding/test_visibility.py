import pytest
from django.http import Http404

from bidding import visibility
from oversight.models import AuditEntry
from tests.refusing import refused


@pytest.fixture(autouse=True)
def receipt(scenario):
    scenario.bid("B", -110)
    return scenario.bid("A", -100)


def names(user, lot):
    return [row.member and row.member.code for row in visibility.ranking(user, lot)]


def test_nobody_ranks_sealed_bids(scenario):
    scenario.close()
    for user in (scenario.staff, scenario.dmg, scenario.auditor):
        with refused("wrong_phase", 409):
            visibility.ranking(user, scenario.lot)


def test_names_show_after_the_decision_and_never_to_the_dmg(scenario):
    reviewers = (scenario.staff, scenario.auditor, scenario.dmg)
    scenario.unseal()
    assert [names(user, scenario.lot) for user in reviewers] == [[None, None]] * 3
    scenario.sell()
    assert [names(user, scenario.lot) for user in reviewers] == [["A", "B"]] * 2 + [[None, None]]
    rows = visibility.ranking(scenario.dmg, scenario.lot)
    assert [(row.difference, row.accepted) for row in rows] == [(-10, True), (-20, False)]
    with refused("wrong_role", 403):
        visibility.ranking(scenario.traders["A"], scenario.lot)


def test_a_member_cannot_open_anothers_receipt(scenario, receipt):
    with pytest.raises(Http404):
        visibility.own_bid(scenario.traders["B"], receipt.bid.reference)


def test_the_dmg_learns_how_many_have_bid_and_a_member_only_of_itself(scenario):
    def summary(user):
        found = visibility.lot_summary(user, scenario.lot)
        return found.bid_count, found.has_bid, found.won

    assert summary(scenario.dmg) == (2, None, None)
    with refused("wrong_role", 403):
        visibility.who_has_bid(scenario.dmg, scenario.round)
    scenario.sell()
    assert [summary(scenario.traders[code]) for code in "ABC"] == [
        (None, True, True),
        (None, True, False),
        (None, False, False),
    ]


def test_only_the_auditor_sees_every_bid_and_only_after_the_decision(scenario):
    scenario.bid("A", -105)
    scenario.unseal()
    with refused("lot_undecided", 409):
        visibility.all_bids(scenario.auditor, scenario.lot)
    scenario.sell()
    with refused("wrong_role", 403):
        visibility.all_bids(scenario.staff, scenario.lot)
    history = visibility.all_bids(scenario.auditor, scenario.lot)
    assert [(each.receipt.price, each.stands) for each in history] == [
        (-105, True),
        (-100, False),
        (-110, True),
    ]


def test_members_get_the_closing_record_only_once_the_round_is_decided(scenario):
    scenario.unseal()
    record = visibility.closing_record(scenario.staff, scenario.round)
    with refused("wrong_phase", 409):
        visibility.closing_record(scenario.traders["A"], scenario.round)
    scenario.sell()
    assert visibility.closing_record(scenario.traders["A"], scenario.round) == record


def test_every_look_is_in_the_audit_trail(scenario, receipt):
    visibility.own_bid(scenario.traders["A"], receipt.bid.reference)
    scenario.sell()
    visibility.ranking(scenario.dmg, scenario.lot)
    visibility.ranking(scenario.staff, scenario.lot)
    visibility.all_bids(scenario.auditor, scenario.lot)
    looks = AuditEntry.objects.filter(kind="look", case_id=scenario.case.pk).order_by("id")
    assert list(looks.values_list("actor__username", "code")) == [
        ("traderA", "look.own_bids"),
        ("dmg1", "look.ranking"),
        ("staff1", "look.names"),
        ("auditor", "look.history"),
    ]
