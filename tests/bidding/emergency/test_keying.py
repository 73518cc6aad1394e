from datetime import timedelta
from decimal import Decimal

import pytest

from bidding import announcing, visibility
from bidding.emergency.desk import open_message, propose_seat
from bidding.emergency.keying import set_aside
from bidding.emergency.models import Finding, Keying
from bidding.models import Bid, Lot
from members.signin.suspension import suspend
from portfolios.models import Portfolio
from tests.refusing import refused, refused_by_database

TICK = timedelta(microseconds=1)


def ranked(scenario):
    return [(row.bid.member.code, row.price) for row in scenario.lot.ranking.all()]


def test_a_form_received_in_time_wins_although_keyed_after_the_close(desk, scenario):
    scenario.bid("B", -100)
    scenario.close()
    message = desk.receive(at=scenario.round.closes_at - TICK)
    assert desk.key(desk.first, message, "-95").finding is None
    assert not Bid.objects.filter(member=scenario.members["A"]).exists()
    assert desk.key(desk.second, message, "−95.00").finding.result == "taken"
    assert "is taken as of" in desk.last_notice()
    [entry] = visibility.own_bids(scenario.traders["A"], scenario.lot)
    assert entry.receipt.content["channel"] == "emergency"
    assert entry.receipt.bid.received_at == message.received_at
    scenario.sell()
    assert scenario.lot.awards.get().member == scenario.members["A"]
    with refused("already_dealt_with"):
        desk.key(desk.first, message)


@pytest.mark.parametrize(
    ("second", "differences"),
    [
        ({"price": "95"}, ["prices"]),
        ({"code": "B"}, ["member"]),
        ({"more": True}, ["more"]),
        ({"price": ""}, ["kind", "prices", "volumes"]),
    ],
)
def test_keyings_that_differ_make_no_bid_and_both_start_again(desk, second, differences):
    message = desk.receive()
    desk.key(desk.first, message)
    assert desk.key(desk.second, message, **second).differences == differences
    assert desk.key(desk.second, message).finding is None
    assert not Bid.objects.exists()
    assert desk.key(desk.first, message).finding.result == "taken"


def test_one_officer_alone_can_neither_make_a_bid_nor_set_one_aside(desk):
    message = desk.receive()
    for _attempt in range(2):
        assert desk.key(desk.first, message).finding is None
    for _attempt in range(2):
        assert desk.set_aside(desk.first, message).finding is None
    first, second = Keying.objects.all()[:2]
    with refused_by_database("two different officers"):
        Finding.objects.create(message=message, first=first, second=second, final=True)
    assert desk.key(desk.second, message).finding.result == "disagreed"


def test_the_member_is_told_why_its_form_is_set_aside(desk):
    message = desk.receive()
    assert [desk.set_aside(each, message, "seal") for each in desk.officers][1].finding.final
    assert "The seal is missing or wrong" in desk.last_notice()


def test_the_second_officer_is_not_shown_the_first_keying(desk, scenario):
    message = desk.receive()
    desk.key(desk.first, message, "-87.65")
    client, url = scenario.pages(desk.second), message.get_absolute_url()
    seen = client.post(f"{url}open/", follow=True).text
    form = {"member": scenario.members["A"].pk, "lot": scenario.lot.pk, "kind": "bid"}
    seen += client.post(f"{url}key/", {**form, "price_1": "-88", "checked": "on"}, follow=True).text
    seen += scenario.api(desk.second).get("/api/v1/emergency/messages/").text
    assert "differs from your colleague" in seen
    assert "87.65" not in seen


def test_a_form_does_not_replace_a_later_online_bid(desk, scenario):
    scenario.bid("B", -110)
    forms = {"A": desk.receive(), "B": desk.receive()}
    scenario.bid("A", -105)
    for code, message in forms.items():
        desk.key_twice(message, code=code)
    scenario.unseal()
    assert ranked(scenario) == [("B", -95), ("A", -105)]


def test_a_withdrawal_waits_for_the_bid_that_is_still_in_the_queue(desk, scenario):
    bid, withdrawal = desk.receive(), desk.receive()
    desk.key_twice(desk.receive(), "-99", code="B")
    desk.key(desk.first, withdrawal, "")
    desk.key(desk.second, bid)
    open_message(actor=desk.second, message=withdrawal)
    with refused("earlier_form_waiting"):
        desk.key(desk.second, withdrawal, "")
    desk.key(desk.first, bid)
    assert desk.key(desk.second, withdrawal, "").finding.result == "taken"
    scenario.unseal()
    assert ranked(scenario) == [("B", -99)]


@pytest.mark.parametrize(
    ("edge", "shift", "code", "cause", "words"),
    [
        ("closes_at", 0, "A", "too_late", "after the close"),
        ("opens_at", -1, "A", "too_early", "before the window"),
        ("opens_at", 0, "X", "not_invited", "not invited"),
    ],
)
def test_a_form_against_the_rules_is_refused_and_the_member_told(
    desk, scenario, edge, shift, code, cause, words
):
    scenario.close()
    message = desk.receive(at=getattr(scenario.round, edge) + shift * TICK)
    finding = desk.key_twice(message, code=code)
    assert (finding.result, finding.cause, finding.final) == ("refused", cause, True)
    assert words in desk.last_notice(code)
    assert "P1" not in desk.last_notice(code)
    assert not Bid.objects.exists()


def test_an_implausible_price_needs_the_override(desk, scenario):
    message, s = desk.receive(), scenario
    desk.key(desk.first, message, "95")
    client, url = s.pages(desk.second), message.get_absolute_url()
    client.post(f"{url}open/")
    form = {
        "member": s.members["A"].pk,
        "lot": s.lot.pk,
        "kind": "bid",
        "price_1": "95",
        "checked": "on",
    }
    assert 'name="override"' in client.post(f"{url}key/", form).text
    assert not Bid.objects.exists()
    client.post(f"{url}key/", {**form, "override": "on"})
    assert Finding.objects.get().result == "taken"


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"checked": False}, "not_checked"),
        ({"rows": []}, "no_rows"),
        ({"rows": [("-95", "")] * 2}, "too_many_rows"),
        ({"kind": "withdrawal"}, "rows_given"),
    ],
)
def test_an_incomplete_keying_is_refused(desk, values, code):
    message = desk.receive()
    desk.key(desk.first, message)
    with refused(code):
        desk.key(desk.first, message, **values)


def test_one_message_can_hold_forms_for_two_lots(desk, scenario):
    lots = scenario.announce(scenario.load("P2"), scenario.load("P3")).lots.all()
    message = desk.receive()
    assert not desk.key_twice(message, lot=lots[0], more=True).final
    desk.key(desk.first, message, lot=lots[0])
    with refused("keyed_before"):
        desk.key(desk.second, message, lot=lots[0])
    assert desk.key_twice(message, lot=lots[1]).final
    assert [bid.lot for bid in Bid.objects.all()] == list(lots)


def test_a_timely_form_found_too_late_cannot_win_but_is_not_charged_as_no_bid(desk, scenario):
    scenario.bid("B", -100)
    scenario.sell()

    def charges():
        lines = scenario.allocate().lines.all()
        return [sum(line.amount for line in lines if line.payer == code) for code in "AC"]

    assert charges() == [Decimal("86.67")] * 2
    message = desk.receive(at=scenario.round.closes_at - TICK)
    assert desk.key_twice(message).result == "overlooked"
    assert "It cannot win" in desk.last_notice()
    assert scenario.lot.awards.get().member == scenario.members["B"]
    sender, silent = charges()
    assert sender < silent == 100


def test_a_form_with_several_rows_gives_a_bid_for_each(desk, scenario):
    bond = scenario.load("Bond", value=1_000_000, risk=10_000)
    Portfolio.objects.filter(pk=bond.pk).update(quote="per_hundred", volume=100)
    lot, message = scenario.announce(bond).lots.get(), desk.receive()
    desk.key(desk.first, message, rows=[("99.5", "60"), ("99.25", "40")])
    differing = desk.key(desk.second, message, rows=[("99.5", "60"), ("99.25", "4")])
    assert differing.differences == ["volumes"]
    desk.key(desk.first, message, rows=[("99.5", "60"), ("99.25", "40")])
    form = {"member": scenario.members["A"].pk, "lot": lot.pk, "kind": "bid", "checked": "on"}
    rows = {"price_1": "99.50", "volume_1": "60", "price_2": "99.25", "volume_2": "40"}
    client, url = scenario.pages(desk.second), f"{message.get_absolute_url()}key/"
    assert "Row 2: Give a volume" in client.post(url, form | rows | {"volume_2": ""}).text
    assert client.post(url, form | rows).status_code == 302
    offers = [entry.receipt.offer for entry in visibility.own_bids(scenario.traders["A"], lot)]
    assert {(each.price, each.volume) for each in offers} == {(99.5, 60), (99.25, 40)}


@pytest.mark.parametrize("suspended", [True, False])
def test_the_keying_of_an_officer_who_has_left_the_desk_does_not_count(desk, scenario, suspended):
    message, third = desk.receive(), desk.seat("desk3")
    desk.key(desk.first, message)
    if suspended:
        suspend(user=desk.first, actor=scenario.staff)
    else:
        scenario.approve(propose_seat(actor=scenario.staff, officer=desk.first, seated=False))
    assert desk.key(desk.second, message).finding is None
    assert not Bid.objects.exists()
    assert desk.key(third, message).finding.result == "taken"


def test_a_form_needs_an_officer_who_has_opened_it_and_an_announced_lot(desk, scenario):
    s, message = scenario, desk.receive()
    with refused("not_staff"):
        propose_seat(actor=s.staff, officer=s.dmg, seated=True)
    with refused("not_opened"):
        set_aside(actor=desk.first, message=message, ground="seal")
    announcing.propose_round(actor=s.staff, case=s.case, portfolios=[s.load("P2").pk])
    open_message(actor=desk.first, message=message)
    with refused("not_announced"):
        desk.key(desk.first, message, lot=Lot.objects.get(portfolio__name="P2"))
