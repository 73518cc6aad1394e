from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from bidding import deciding, unsealing
from bidding.settlement import terminating
from members.models import Notice
from oversight.models import Proposal
from proceedings.clients import confirming
from proceedings.linked import screening
from tests.doors import both_doors, submit
from tests.proceedings.clients.assistance import in_days
from tests.proceedings.linked.link import LIMITS
from tests.refusing import refused


def by_bidder(door, **rows):
    if door == "api":
        return {"bidders": [{"member": code, **row} for code, row in rows.items()]}
    return {f"{code}.{name}": value for code, row in rows.items() for name, value in row.items()}


def approve_pending(scenario):
    scenario.approve(Proposal.objects.get(state="pending"))


def test_an_application_is_refused_for_its_cause(scenario, linked):
    with refused("invalid"):
        linked.auction_form(transfer_date=in_days(2, 9).date())
    with refused("future_date"):
        linked.auction_form(default_date=in_days(2, 9).date())
    with refused("untimely") as caught:
        linked.auction_form(closes_at=in_days(3, 16))
    assert "Art. 45" in caught.value.message
    linked.chief = scenario.account("member", "chief_operator", member=scenario.members["A"])
    with refused("not_linked"):
        linked.auction_form()


def test_a_second_form_on_one_default_joins_its_case(scenario, linked):
    for _ in range(2):
        linked.approve(linked.auction_form())
    assert (scenario.case.kind, scenario.case.applications.count()) == ("linked", 2)


@both_doors
def test_from_the_bids_to_the_winner(scenario, linked, door):
    round = linked.offer()
    assert not round.invitations.filter(obliged=True).exists()
    for code, price in {"A": -120, "B": -110, "C": -100}.items():
        scenario.bid(code, price)
    with refused("wrong_phase"):
        linked.screen()
    scenario.close()
    with refused("not_screened"):
        unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
    enough = {"requirement": "10", "tolerance": "4", "paid": "6"}
    rows = by_bidder(door, A=enough, B=enough, C=enough | {"paid": "5.99"})
    path = f"/rounds/{round.pk}/screening/"
    negative = by_bidder(door, A=enough, B=enough, C=enough | {"paid": "-1"})
    assert "negative" in submit(scenario, door, scenario.staff, path, path, negative)
    assert submit(scenario, door, scenario.staff, path, path, rows) is None
    approve_pending(scenario)
    assert "0.01" in str(Notice.objects.filter(member=scenario.members["C"]).first())
    scenario.unseal()

    assert [each.sales[0].member.code for each in linked.results()] == ["B", "A"]
    assert confirming.deadline_of(scenario.lot).due_at == in_days(3, 17)
    with refused("not_agreed"):
        linked.check()
    linked.agree(1)
    with refused("check_first"):
        scenario.sell()
    calls = {"largest_call": "30", "second_call": "20"}
    values = by_bidder(door, A=calls, B=calls | {"largest_call": "31"})
    values |= {name: str(amount) for name, amount in LIMITS.items()}
    path = f"/lots/{scenario.lot.pk}/end-of-day-check/"
    assert "17:30" in submit(scenario, door, scenario.staff, path, path, values)
    assert submit(scenario, door, scenario.staff, path, path, values | {"reason": "Ready"}) is None
    approve_pending(scenario)
    assert scenario.lot.award_notices.get().member.code == "A"
    assert not scenario.case.allocation_jobs.exists()


def test_a_special_margin_that_arrives_makes_the_bids_valid(scenario, linked):
    linked.offer()
    scenario.bid("A", -100)
    scenario.close()
    with refused("other_bidders"):
        screening.propose_screening(actor=scenario.staff, round=scenario.round, bidders=[])
    linked.screen(A=0)
    linked.unseal()
    assert scenario.lot.ranking.count() == 1


@pytest.mark.parametrize(
    ("figures", "outcome", "told"),
    [
        ({"largest": {"B": "30.01"}}, "failed", "alert threshold."),
        ({"exposure_requirement": Decimal("500.01")}, "failed", "lockbox limit."),
        ({"largest": {"B": "30.01"}, "waive": True}, "sold", "alert threshold."),
    ],
)
def test_a_limit_that_is_passed_fails_the_lot(scenario, linked, figures, outcome, told):
    linked.auction(A=-110, B=-100)
    linked.agree()
    scenario.approve(linked.check(**figures))
    assert scenario.lot.outcome == outcome
    assert str(Notice.objects.get(code="link.checked")).endswith(told)


def test_after_silence_the_contracts_can_be_terminated(scenario, linked):
    linked.auction(A=-110)
    scenario.case.deadlines.update(due_at=timezone.now() - timedelta(seconds=1))
    with refused("not_agreed") as caught:
        linked.check()
    assert "Art. 45" in caught.value.message
    scenario.approve(
        deciding.propose_failure(actor=scenario.staff, lot=scenario.lot, reason="Mute")
    )
    assert confirming.answer_on(scenario.lot) == "silent"
    scenario.approve(
        terminating.propose_termination(
            actor=scenario.staff, portfolio=scenario.portfolio, price="-95", reason="Art. 46"
        )
    )
    notice = Notice.objects.filter(member=scenario.members["A"]).first()
    published = scenario.pages(scenario.traders["A"]).get(notice.link).text
    assert "Driftwood Bank" in published
    assert "Faraway" not in published
