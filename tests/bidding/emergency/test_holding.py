from datetime import timedelta

import pytest

from bidding import announcing, unsealing
from bidding.emergency import holding
from bidding.models import Round
from groundwork.roles import Role
from tests.bidding.emergency.mails import mail
from tests.promises.racing import finish, in_flight, start, start_blocked
from tests.refusing import refused

TICK = timedelta(microseconds=1)


def propose(scenario):
    scenario.close()
    return unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)


def test_a_form_holds_back_every_round_that_was_open_when_it_came(desk, scenario):
    Round.objects.update(opens_at=scenario.round.opens_at - timedelta(hours=1))
    earlier = scenario.round
    message = desk.receive(at=earlier.opens_at)
    later = scenario.announce(scenario.load("P2"))
    both = desk.receive()
    assert holding.hold_on(earlier).waiting == [message, both]
    assert holding.hold_on(later).waiting == [both]
    desk.key(desk.first, both)
    scenario.close()
    with refused("emergency_forms_waiting"):
        propose(scenario)
    desk.key(desk.second, both)
    assert holding.hold_on(earlier).waiting == [message]
    scenario.unseal()
    assert scenario.round.is_unsealed


def test_a_late_form_or_a_mail_with_no_attachment_holds_nothing_back(desk, scenario):
    desk.receive(mail())
    scenario.close()
    desk.receive(at=scenario.round.closes_at)
    scenario.unseal()
    assert scenario.round.is_unsealed


@pytest.mark.django_db(transaction=True)
def test_an_unsealing_waits_for_a_form_that_is_being_queued(desk, scenario):
    proposal = propose(scenario)
    with in_flight(lambda: desk.receive(at=scenario.round.closes_at - TICK)):
        approval = start_blocked(lambda: scenario.approve(proposal))
    assert finish(approval) == "emergency_forms_waiting"


@pytest.mark.django_db(transaction=True)
def test_without_the_lock_that_form_is_passed_over(desk, scenario, monkeypatch):
    monkeypatch.setattr(holding, "_lock_queue", lambda: None)
    proposal = propose(scenario)
    with in_flight(lambda: desk.receive(at=scenario.round.closes_at - TICK)):
        finish(start(lambda: scenario.approve(proposal)))
    assert scenario.round.is_unsealed


@pytest.mark.django_db(transaction=True)
def test_no_form_is_queued_between_the_check_and_the_commit(desk, scenario):
    proposal, in_time = propose(scenario), scenario.round.closes_at - TICK
    with in_flight(lambda: scenario.approve(proposal)):
        arrival = start_blocked(lambda: desk.receive(at=in_time))
    assert desk.key_twice(finish(arrival)).result == "overlooked"


def test_a_draft_warns_of_fewer_than_four_staff(scenario):
    s = scenario
    draft, _proposal = announcing.propose_round(
        actor=s.staff, case=s.case, portfolios=[s.portfolio.pk]
    )
    client = s.pages(s.approver)
    s.account("staff3", Role.STAFF)
    assert "takes four staff" in client.get(draft.get_absolute_url()).text
    s.account("staff4", Role.STAFF)
    page = client.get(draft.get_absolute_url()).text
    assert "takes four staff" not in page
    assert "desk has fewer than the two officers" in page
