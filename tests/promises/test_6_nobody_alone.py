"""Nobody acts alone."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.utils import timezone

from bidding import announcing, deciding, running
from bidding.models import Award, Phase, Round
from groundwork.roles import Role
from losses.models import AllocationJob
from oversight import approvals
from oversight.models import Proposal
from portfolios.services import revalue
from tests.promises.racing import finish, in_flight, start_blocked
from tests.refusing import refused, refused_by_database


@pytest.fixture
def sale(scenario):
    """A proposal to take the second-best bid, which is B's."""
    scenario.bid("A", -100)
    scenario.bid("B", -110)
    scenario.unseal()
    pseudonym = scenario.lot.ranking.get(rank=2).pseudonym
    return deciding.propose_sale(
        actor=scenario.staff, lot=scenario.lot, pseudonym=pseudonym, reason="Concentration"
    )


def test_the_proposer_cannot_approve(scenario, sale):
    with refused("own_proposal", 403):
        approvals.approve(proposal=sale, actor=scenario.staff)
    for decider in (scenario.staff, None):
        with refused_by_database("nobody_approves_alone"):
            Proposal.objects.filter(pk=sale.pk).update(state="approved", decider=decider)
    assert not Award.objects.exists()


def test_what_was_proposed_cannot_change(scenario, sale):
    changes = {
        "data": {},
        "code": "x",
        "reason": "x",
        "subject": "/",
        "proposer": scenario.approver,
    }
    for name, value in changes.items():
        with refused_by_database("cannot change"):
            Proposal.objects.filter(pk=sale.pk).update(**{name: value})


def test_a_proposal_is_settled_once_and_kept(scenario, sale):
    scenario.approve(sale)
    with refused_by_database("settled once"):
        Proposal.objects.filter(pk=sale.pk).update(state="pending")
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for statement in ("DELETE FROM oversight_proposal", "TRUNCATE oversight_proposal CASCADE"):
            with refused_by_database("proposals are kept"):
                cursor.execute(statement)


def test_approval_carries_out_the_stored_proposal(scenario, sale):
    sale.data["decision"]["data"]["pseudonym"] = scenario.lot.ranking.get(rank=1).pseudonym
    scenario.approve(sale)
    assert list(Award.objects.values_list("member__code", "price")) == [("B", -110)]


def test_a_round_is_not_announced_on_a_valuation_that_was_not_proposed(scenario):
    _draft, proposal = announcing.propose_round(
        actor=scenario.staff, case=scenario.case, portfolios=[scenario.portfolio.pk]
    )
    revalue(actor=scenario.staff, portfolio=scenario.portfolio, value=Decimal(5), risk=Decimal(5))
    with refused("proposal_outdated", 409):
        scenario.approve(proposal)
    assert Round.objects.get().phase == Phase.DRAFT
    assert Proposal.objects.get().is_pending


def test_a_proposal_alone_changes_nothing(scenario):
    before = scenario.round
    later = before.closes_at + timedelta(hours=1)
    running.propose_extension(actor=scenario.staff, round=before, closes_at=later, reason="Outage")
    running.propose_cancellation(actor=scenario.staff, round=before, reason="Outage")
    assert (scenario.round.phase, scenario.round.closes_at) == (Phase.OPEN, before.closes_at)


@pytest.mark.django_db(transaction=True)
def test_of_racing_answers_only_the_first_counts(scenario, sale):
    third = scenario.account("staff3", Role.STAFF)
    next_round_at = timezone.now() + timedelta(days=1)
    rivals = [
        lambda: approvals.approve(proposal=sale, actor=third),
        lambda: approvals.reject(proposal=sale, actor=scenario.staff),
        lambda: deciding.propose_failure(
            actor=third, lot=scenario.lot, next_round_at=next_round_at, reason="Too low"
        ),
    ]
    with in_flight(lambda: scenario.approve(sale)):
        waiting = [start_blocked(rival) for rival in rivals]
    codes = [finish(rival) for rival in waiting]
    assert codes == ["already_settled", "already_settled", "lot_decided"]
    assert Proposal.objects.get(pk=sale.pk).decider == scenario.approver
    assert Award.objects.count() == AllocationJob.objects.count() == 1
