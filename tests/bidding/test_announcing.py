from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from bidding import announcing, deciding, running
from bidding.models import Phase, Round
from bidding.selectors import rounds_for
from cases.services import open_case
from groundwork import clock
from members.models import Notice
from oversight import approvals
from tests.refusing import refused

HOUR = timedelta(hours=1)


def shanghai(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Asia/Shanghai"))


def propose(scenario, **values):
    values = {"actor": scenario.staff, "portfolios": [scenario.portfolio.pk], **values}
    return announcing.propose_round(case=scenario.case, **values)


def default(scenario, code):
    open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members[code],
        default_date=timezone.localdate(),
    )


@pytest.mark.parametrize(
    ("opens", "closes"),
    [
        pytest.param("2025-03-04 10:00", "2025-03-05 10:00", id="midweek"),
        pytest.param("2025-03-07 16:30", "2025-03-10 16:30", id="over a weekend"),
        pytest.param("2025-03-10 07:00", "2025-03-11 07:00", id="still Sunday in UTC"),
        pytest.param("2025-09-26 10:00", "2025-09-28 10:00", id="to a working Sunday"),
        pytest.param("2025-10-11 10:00", "2025-10-13 10:00", id="from a working Saturday"),
        pytest.param("2025-09-30 10:00", "2025-10-09 10:00", id="over National Day"),
        pytest.param("2025-03-09 01:00", "2025-03-11 00:00", id="from a Sunday"),
        pytest.param("2025-10-03 10:00", "2025-10-10 00:00", id="from a holiday"),
    ],
)
def test_one_business_day(db, opens, closes):
    assert announcing.one_business_day_from(shanghai(opens).astimezone(UTC)) == shanghai(closes)


def test_by_default_a_round_opens_on_approval_for_one_business_day(scenario):
    round = scenario.announce()
    assert round.phase == Phase.OPEN
    assert round.closes_at == announcing.one_business_day_from(round.opens_at)


def test_staff_may_shorten_the_window_and_it_is_in_whole_seconds(scenario):
    opens = clock.now().replace(microsecond=0) + HOUR
    fraction = timedelta(milliseconds=900)
    round = scenario.announce(opens_at=opens + fraction, closes_at=opens + HOUR + fraction)
    assert (round.phase, round.opens_at, round.closes_at) == (Phase.ANNOUNCED, opens, opens + HOUR)


def test_a_bad_window_is_refused(scenario):
    assert scenario.portfolio.can_be_offered
    opens = clock.now().replace(microsecond=0) + HOUR
    latest = announcing.one_business_day_from(opens)
    windows = {
        "long_window": (opens, latest + timedelta(seconds=1)),
        "empty_window": (opens, opens),
        "time_passed": (opens - 2 * HOUR, None),
        "too_far_ahead": (opens + timedelta(days=60), None),
    }
    for code, (opens_at, closes_at) in windows.items():
        with refused(code, 400):
            propose(scenario, opens_at=opens_at, closes_at=closes_at)
    assert scenario.announce(opens_at=opens, closes_at=latest).number == 1


def test_survivors_are_invited_obliged_and_told_only_on_approval(scenario):
    draft, proposal = propose(scenario)
    assert not Notice.objects.exists()
    assert [rounds_for(user).count() for user in (scenario.traders["A"], scenario.dmg)] == [0, 0]
    scenario.approve(proposal)
    invited = draft.invitations.values_list("member__code", "obliged")
    assert list(invited) == [(code, True) for code in "ABCD"]
    assert sorted(Notice.objects.values_list("member__code", flat=True)) == list("ABCD")
    assert not rounds_for(scenario.traders["X"]).exists()


def test_neither_a_second_defaulter_nor_a_newcomer_is_invited(scenario):
    _draft, proposal = propose(scenario)
    default(scenario, "B")
    scenario.admit("E")
    scenario.approve(proposal)
    assert [row.member.code for row in Round.objects.get().invitations.all()] == list("ACD")


def test_a_round_needs_a_survivor(scenario):
    assert scenario.portfolio.can_be_offered
    for code in "ABCD":
        default(scenario, code)
    with refused("no_bidders", 409):
        propose(scenario)


def test_only_staff_offer_and_only_a_free_portfolio_of_the_case(scenario):
    known = scenario.portfolio.pk
    for portfolios in ([], [known, known + 1]):
        with refused("unknown_portfolio", 400):
            propose(scenario, portfolios=portfolios)
    with refused("wrong_role", 403):
        propose(scenario, actor=scenario.dmg)
    scenario.bid("A", -100)
    with refused("portfolio_unavailable", 409):
        propose(scenario)
    scenario.sell()
    with refused("portfolio_unavailable", 409):
        propose(scenario)


def test_a_rejected_draft_frees_its_portfolio_and_its_number(scenario):
    draft, proposal = propose(scenario)
    approvals.reject(proposal=proposal, actor=scenario.approver, reason="Wrong day")
    scenario.portfolio.refresh_from_db()
    assert scenario.portfolio.status == "new"
    with refused("draft_dropped", 409):
        running.remind(actor=scenario.staff, round=draft)
    assert scenario.announce().number == 1


def test_a_fourth_round_needs_a_reason_and_a_cancelled_one_does_not_count(scenario):
    scenario.approve(
        running.propose_cancellation(actor=scenario.staff, round=scenario.round, reason="Typo")
    )
    for attempt in (1, 2, 3):
        scenario.announce()
        assert scenario.lot.attempt == attempt
        scenario.unseal()
        scenario.approve(
            deciding.propose_failure(
                actor=scenario.staff, lot=scenario.lot, next_round_at=clock.now() + HOUR
            )
        )
    with refused("reason_required", 400):
        propose(scenario, reason=" ")
    draft, proposal = propose(scenario, reason="The market has calmed")
    assert (draft.lots.get().attempt, proposal.reason) == (4, "The market has calmed")
