from datetime import timedelta
from decimal import Decimal

import pytest

from bidding import running, unsealing, visibility
from bidding.models import Phase
from members.models import Notice
from oversight.models import Proposal
from portfolios.services import revalue
from tests.refusing import refused

HOUR = timedelta(hours=1)


@pytest.fixture(autouse=True)
def open_round(scenario):
    scenario.announce()


def told(code):
    return sorted(Notice.objects.filter(code=code).values_list("member__code", flat=True))


def extend(scenario, by=HOUR, reason="Network outage"):
    round = scenario.round
    return running.propose_extension(
        actor=scenario.staff, round=round, closes_at=round.closes_at + by, reason=reason
    )


def cancel(scenario, reason="Wrong file"):
    return running.propose_cancellation(actor=scenario.staff, round=scenario.round, reason=reason)


def test_a_reminder_goes_to_those_with_no_bid_standing_on_some_lot(scenario):
    first, second = scenario.announce(scenario.load("P2"), scenario.load("P3")).lots.all()
    for code, lot in [("A", first), ("A", second), ("B", first), ("C", first), ("C", second)]:
        scenario.bid(code, -100, lot=lot)
    scenario.withdraw("C", lot=second)
    progress = visibility.who_has_bid(scenario.staff, scenario.round)
    assert [(row.member.code, row.accepted_terms, row.is_done) for row in progress.bidders] == [
        ("B", True, False),
        ("C", True, False),
        ("D", False, False),
        ("A", True, True),
    ]
    assert running.remind(actor=scenario.staff, round=scenario.round) == 3
    assert told("notice.reminder") == list("BCD")


def test_a_needless_reminder_is_refused(scenario):
    for code in "ABCD":
        scenario.bid(code, -100)
    with refused("all_have_bid", 409):
        running.remind(actor=scenario.staff, round=scenario.round)
    scenario.close()
    with refused("wrong_phase", 409):
        running.remind(actor=scenario.staff, round=scenario.round)


def test_an_extension_moves_the_deadline_to_a_whole_second_and_says_why(scenario):
    before = scenario.round.closes_at
    scenario.approve(extend(scenario, by=HOUR + timedelta(milliseconds=900)))
    assert scenario.round.closes_at == before + HOUR
    assert told("notice.extended") == list("ABCD")
    assert "Network outage" in str(Notice.objects.filter(code="notice.extended").first())


def test_an_extension_is_later_has_a_reason_and_comes_before_the_close(scenario):
    for code, values in [
        ("not_later", {"by": timedelta(0)}),
        ("too_far_ahead", {"by": timedelta(days=60)}),
        ("reason_required", {"reason": " "}),
    ]:
        with refused(code, 400):
            extend(scenario, **values)
    proposal = extend(scenario)
    scenario.close()
    with refused("wrong_phase", 409):
        scenario.approve(proposal)
    with refused("wrong_phase", 409):
        extend(scenario)


def test_a_cancelled_round_stays_sealed_and_frees_its_portfolio(scenario):
    scenario.bid("A", -100)
    scenario.close()
    unseal = unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
    scenario.approve(cancel(scenario))
    assert scenario.round.phase == Phase.CANCELLED
    assert told("notice.cancelled") == list("ABCD")
    assert Proposal.objects.get(pk=unseal.pk).state == "lapsed"
    with refused("wrong_phase"):
        unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
    with refused("lot_undecided"):
        visibility.all_bids(scenario.auditor, scenario.lot)
    with refused("round_cancelled", 409):
        scenario.bid("A", -95)
    assert scenario.announce().number == 2


def test_a_cancellation_has_a_reason_and_comes_before_the_unsealing(scenario):
    with refused("reason_required", 400):
        cancel(scenario, reason="")
    proposal = cancel(scenario)
    scenario.unseal()
    with refused("already_settled", 409):
        scenario.approve(proposal)
    with refused("wrong_phase", 409):
        cancel(scenario)


def test_bidders_see_a_new_valuation_until_the_close(scenario):
    def value_at(value):
        figures = {"value": Decimal(value), "risk": Decimal(20)}
        revalue(actor=scenario.staff, portfolio=scenario.portfolio, **figures)

    value_at(-80)
    scenario.close()
    value_at(-70)
    assert scenario.lot.valuation.value == -80
    assert told("notice.revalued") == list("ABCD")
