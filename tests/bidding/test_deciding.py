from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from bidding import deciding
from bidding.models import Phase
from cases.confidentiality import give_undertaking, recuse
from cases.services import open_case
from groundwork import clock
from groundwork.figures import moment
from members.models import Notice
from oversight import approvals
from tests.refusing import refused

DAY = timedelta(days=1)


@pytest.fixture
def lot(scenario):
    scenario.bid("A", -100)
    scenario.bid("B", -110)
    scenario.unseal()
    return scenario.lot


def propose_sale(scenario, rank=1, **values):
    values.setdefault("pseudonym", scenario.lot.ranking.get(rank=rank).pseudonym)
    return deciding.propose_sale(actor=scenario.staff, lot=scenario.lot, **values)


def propose_failure(scenario, **values):
    values.setdefault("next_round_at", clock.now() + DAY)
    return deciding.propose_failure(actor=scenario.staff, lot=scenario.lot, **values)


def advise(scenario, recommendation="accept", **values):
    values.setdefault("actor", scenario.dmg)
    return deciding.advise(lot=scenario.lot, recommendation=recommendation, **values)


def results():
    return {each.member.code: str(each) for each in Notice.objects.exclude(code="notice.invited")}


def test_nothing_is_advised_or_decided_while_sealed(scenario):
    scenario.close()
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    with refused("wrong_phase", 409):
        advise(scenario)
    with refused("wrong_phase", 409):
        propose_failure(scenario)
    with refused("wrong_phase", 409):
        deciding.propose_sale(actor=scenario.staff, lot=scenario.lot, pseudonym="C10")


@pytest.mark.parametrize(
    ("price", "words"), [(-100, "The CCP pays you 100.00"), (25, "You pay the CCP 25.00")]
)
def test_the_winner_is_told_who_pays_and_the_others_only_that_it_sold(scenario, price, words):
    scenario.bid("A", price)
    scenario.bid("B", -110)
    scenario.sell()
    lot, notices = scenario.lot, results()
    assert (lot.outcome, lot.portfolio.status, lot.round.phase) == ("sold", "sold", Phase.DECIDED)
    assert list(lot.awards.values_list("member__code", "price")) == [("A", Decimal(price))]
    assert words in notices.pop("A")
    assert notices == dict.fromkeys("BCD", f"{lot} is sold, to another member.")


def test_any_but_the_best_bid_needs_a_reason(scenario, lot):
    with refused("unknown_bid", 400):
        propose_sale(scenario, pseudonym="A")
    with refused("reason_required", 400):
        propose_sale(scenario, rank=2)
    proposal = propose_sale(scenario, rank=2, reason="Concentration")
    assert "ranked 2 of 2" in str(proposal)
    scenario.approve(proposal)
    assert lot.awards.get().member.code == "B"


def test_a_lot_has_one_proposal_at_a_time_and_one_decision(scenario, lot):
    proposal = propose_sale(scenario)
    with refused("already_proposed", 409):
        propose_failure(scenario, reason="Too low")
    scenario.approve(proposal)
    with refused("lot_decided", 409):
        propose_sale(scenario)


def test_a_round_is_decided_with_its_last_lot(scenario):
    first, second = scenario.announce(scenario.portfolio, scenario.load("P2")).lots.all()
    for lot in (first, second):
        scenario.bid("A", -100, lot=lot)
    for lot, phase in [(first, Phase.UNSEALED), (second, Phase.DECIDED)]:
        scenario.sell(lot)
        assert scenario.round.phase == phase


def test_a_failed_lot_goes_to_another_round_and_its_notice_says_when(scenario, lot):
    with refused("reason_required", 400):
        propose_failure(scenario)
    with refused("time_passed", 400):
        propose_failure(scenario, next_round_at=clock.now(), reason="Too low")
    when = clock.now() + DAY
    scenario.approve(propose_failure(scenario, next_round_at=when, reason="Too low"))
    assert (scenario.lot.outcome, scenario.lot.next_round_at) == ("failed", when)
    notice = f"{lot} did not sell. Its next round is planned for {moment(when)}."
    assert results() == dict.fromkeys("ABCD", notice)
    scenario.announce()
    assert (scenario.lot.attempt, scenario.lot.bids.count()) == (2, 0)


def test_members_are_told_when_no_further_round_is_planned(scenario, lot):
    with refused("next_round_required", 400):
        deciding.propose_failure(actor=scenario.staff, lot=lot)
    proposal = deciding.propose_failure(actor=scenario.staff, lot=lot, reason="To be terminated")
    assert "plan no further round" in str(proposal)
    scenario.approve(proposal)
    assert (scenario.lot.outcome, scenario.lot.next_round_at) == ("failed", None)
    assert all(text.endswith("No further round is planned.") for text in results().values())


def test_members_are_not_told_of_a_next_round_in_the_past(scenario, lot):
    decision = deciding.FAIL(next_round_at=clock.now() - DAY)
    step = deciding.DECIDE(lot=lot, lot_id=lot.pk, round_id=lot.round_id, decision=decision)
    left_too_long = approvals.propose(
        step, actor=scenario.staff, subject=lot.get_absolute_url(), case_id=scenario.case.pk
    )
    with refused("proposal_outdated", 409):
        scenario.approve(left_too_long)


def test_nothing_is_sold_to_a_bidder_that_has_since_defaulted(scenario, lot):
    proposal = propose_sale(scenario)
    open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members["A"],
        default_date=timezone.localdate(),
    )
    with refused("bidder_in_default", 409):
        scenario.approve(proposal)
    approvals.reject(proposal=proposal, actor=scenario.staff)
    with refused("bidder_in_default", 409):
        propose_sale(scenario)
    scenario.sell(rank=2, reason="The best bidder has defaulted")
    assert lot.awards.get().member.code == "B"


def test_advice_comes_from_a_bound_member_of_the_dmg_who_is_not_recused(scenario, lot):
    with refused("wrong_role", 403):
        advise(scenario, actor=scenario.staff)
    with refused("terms_not_accepted", 403):
        advise(scenario)
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    with refused("reason_required", 400):
        advise(scenario, "other")
    advice = advise(scenario, "other", comment="The second")
    assert (lot.advice.get(), scenario.lot.outcome) == (advice, "")
    recuse(actor=scenario.staff, case=scenario.case, person=scenario.dmg, reason="New employer")
    with refused("recused", 403):
        advise(scenario)


def test_with_no_bids_the_only_advice_is_to_fail_the_lot(scenario):
    scenario.unseal()
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    with refused("no_bids", 400):
        advise(scenario)
    assert advise(scenario, "fail").recommendation == "fail"
    scenario.approve(propose_failure(scenario))
    with refused("lot_decided", 409):
        advise(scenario, "fail")
