from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from bidding import bids, visibility
from bidding.models import Bid, Lot, Phase, Round
from bidding.offers import Offer
from bidding.prices import Reading
from cases.confidentiality import give_undertaking
from cases.opening import propose_discard
from cases.services import open_case
from groundwork import clock
from groundwork.roles import Role
from portfolios.models import Portfolio, Valuation
from tests.refusing import refused


def read(price, value):
    valuation = Valuation(portfolio=Portfolio(), value=Decimal(value), risk=Decimal(20))
    return Reading(Lot(portfolio=valuation.portfolio, valuation=valuation), Offer(Decimal(price)))


def place(lot, actor, price=-100):
    return bids.place_bid(
        actor=actor, lot=lot, price=Decimal(price), key="k", channel=Bid.Channel.BROWSER
    )


def test_the_window_includes_its_opening_and_not_its_close():
    opens, tick = timezone.now(), timedelta(microseconds=1)
    round = Round(state="announced", opens_at=opens, closes_at=opens + 2 * tick)
    phases = []
    for ticks in (-1, 0, 1, 2):
        round.now = opens + ticks * tick
        phases.append(round.phase)
    assert phases == [Phase.ANNOUNCED, Phase.OPEN, Phase.OPEN, Phase.CLOSED]


def test_who_may_not_bid(scenario):
    lot = scenario.lot
    viewer = scenario.account("viewerA", Role.VIEWER, member=scenario.members["A"])
    scenario.admit("E")
    for actor in (scenario.staff, scenario.dmg, scenario.auditor, viewer):
        with refused("wrong_role", 403):
            place(lot, actor)
    for code in "XE":
        with refused("not_invited", 403):
            place(lot, scenario.traders[code])
    with refused("terms_not_accepted", 403):
        place(lot, scenario.traders["A"])


def test_a_member_that_defaults_during_the_round_can_bid_no_more(scenario):
    lot = scenario.bid("A", -100).bid.lot
    second = open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members["A"],
        default_date=timezone.localdate(),
    )
    with refused("not_invited", 403):
        place(lot, scenario.traders["A"])
    assert scenario.bid("B", -100).price == -100
    scenario.approve(propose_discard(actor=scenario.staff, case=second, reason="An error"))
    assert place(lot, scenario.traders["A"]).receipt.price == -100


def test_a_bid_before_the_opening_is_refused(scenario):
    scenario.announce(opens_at=clock.now() + timedelta(hours=1))
    with refused("too_early", 409):
        place(scenario.lot, scenario.traders["A"])


def test_a_colleagues_later_bid_stands_even_if_it_is_worse(scenario):
    scenario.bid("A", -95)
    chief = scenario.account("chiefA", Role.CHIEF_OPERATOR, member=scenario.members["A"])
    place(scenario.lot, chief, -120)
    history = visibility.own_bids(scenario.traders["A"], scenario.lot)
    assert [(each.receipt.price, each.receipt.bid.sender, each.stands) for each in history] == [
        (-120, chief, True),
        (-95, scenario.traders["A"], False),
    ]


def test_a_withdrawal_brings_back_no_earlier_bid(scenario):
    scenario.bid("A", -95)
    scenario.bid("A", -100)
    assert scenario.withdraw("A").price is None
    history = visibility.own_bids(scenario.traders["A"], scenario.lot)
    assert [entry.stands for entry in history] == [False] * 3
    with refused("no_bid", 409):
        scenario.withdraw("A")
    scenario.unseal()
    assert not scenario.lot.ranking.exists()


def test_a_withdrawal_needs_a_bid_and_an_open_window(scenario):
    scenario.bid("A", -100)
    give_undertaking(actor=scenario.traders["B"], case=scenario.case)
    with refused("no_bid", 409):
        scenario.withdraw("B")
    scenario.close()
    with refused("too_late", 409):
        scenario.withdraw("A")


def test_a_doubtful_price_needs_the_override_and_replaces_nothing_without_it(scenario):
    scenario.bid("A", -100, override=False)
    with refused("override_required", 400) as refusal:
        scenario.bid("A", 100, override=False)
    assert "Check the sign" in refusal.value.fields["override"][0]
    assert Bid.objects.count() == 1
    assert scenario.bid("A", 100, override=True).content["override"] is True


def test_zero_is_a_bid_and_has_no_sign(scenario):
    assert scenario.bid("A", "-0").content["price"] == "0.00"
    scenario.sell()
    assert scenario.lot.awards.get().price == 0


@pytest.mark.parametrize(
    ("value", "price", "doubts"),
    [
        (-90, "-150", []),
        (-90, "-150.01", ["far_off"]),
        (-90, "-30", []),
        (-90, "-29.99", ["far_off"]),
        (-90, "90", ["wrong_sign", "far_off"]),
        (10, "-0.01", ["wrong_sign"]),
        (10, "0", []),
        (0, "-10", []),
    ],
)
def test_doubts(value, price, doubts):
    reading = read(price, value)
    assert [doubt.code for doubt in reading.doubts] == doubts


@pytest.mark.parametrize(
    ("price", "who_pays", "distance"),
    [
        (-100, "The CCP pays you 100.00", "That is 10.00\xa0CNY below"),
        (-90, "The CCP pays you 90.00", "That is exactly"),
        (0, "You take the portfolio, and neither", "That is 90.00\xa0CNY above"),
        (1000, "You pay the CCP 1,000.00", "That is 1,090.00\xa0CNY above"),
    ],
)
def test_a_price_in_words(price, who_pays, distance):
    reading = read(price, -90)
    assert reading.who_pays.startswith(who_pays)
    assert reading.distance.startswith(distance)
