import pytest

from bidding import running
from bidding.models import Phase
from oversight import approvals, selectors
from oversight.models import AuditEntry
from tests.refusing import refused


def propose(scenario):
    return running.propose_cancellation(actor=scenario.staff, round=scenario.round, reason="Typo")


@pytest.fixture
def proposal(scenario):
    return propose(scenario)


def test_only_staff_answer_a_proposal(scenario, proposal):
    for actor in (scenario.dmg, scenario.auditor, scenario.traders["A"]):
        with refused("wrong_role", 403):
            approvals.approve(proposal=proposal, actor=actor)
        with refused("wrong_role", 403):
            approvals.reject(proposal=proposal, actor=actor, reason="No")


def test_only_staff_and_the_auditor_see_it(scenario, proposal):
    users = (scenario.staff, scenario.auditor, scenario.dmg, scenario.traders["A"])
    assert [list(selectors.pending_for(user)) for user in users] == [[proposal], [proposal], [], []]


def test_a_rejection_needs_a_reason_and_carries_out_nothing(scenario, proposal):
    with refused("reason_required", 400):
        approvals.reject(proposal=proposal, actor=scenario.approver, reason=" ")
    approvals.reject(proposal=proposal, actor=scenario.approver, reason="The file is right")
    with refused("already_settled", 409):
        scenario.approve(proposal)
    proposal.refresh_from_db()
    assert (proposal.state, proposal.answer) == ("rejected", "The file is right")
    assert str(AuditEntry.objects.first()).endswith("Reason: The file is right")
    assert scenario.round.phase == Phase.OPEN


def test_a_step_can_be_proposed_again_once_it_is_withdrawn(scenario, proposal):
    with refused("already_proposed", 409):
        propose(scenario)
    assert approvals.reject(proposal=proposal, actor=scenario.staff).state == "withdrawn"
    assert scenario.approve(propose(scenario)).decider == scenario.approver
    assert scenario.round.phase == Phase.CANCELLED
