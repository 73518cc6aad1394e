from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from time import monotonic, sleep

import pytest
from django.db import connection, transaction
from django.test import Client

from bidding.locks import take_turn
from cases.models import Announcement, Case
from cases.opening import propose_discard
from losses.succession import defaults_after, defaults_before
from members.models import Notice
from proceedings.determination.curing import propose_cure
from proceedings.determination.services import LETTER, PERFORMANCE
from tests.proceedings.determination.defaults import (
    further_service,
    let_pass,
    miss,
    pay,
    propose_permanent,
)
from tests.refusing import refused


def test_a_permanent_default_freezes_notifies_and_announces(scenario):
    s = scenario
    case = miss(s, ago=timedelta(days=20))
    pay(s, case, 400)
    proposal = propose_permanent(s, ground="unpaid", reason="<i>No funds</i>")
    s.admit("E")
    s.approve(proposal)
    case.refresh_from_db()
    assert case.stage == "permanent"
    assert [row.member.code for row in case.survivors.all()] == list("ABCDE")
    assert not case.deadlines.filter(key__in=(LETTER, PERFORMANCE), ended_at=None).exists()
    told = Notice.objects.get(code="notice.permanent_default", member=s.members["X"])
    notice = s.pages(s.traders["X"]).get(told.link).text
    assert "Margin: 600.00" in notice
    assert "&lt;i&gt;No funds" in notice
    public = Client().get("/publications/").text
    assert "Bank X is in permanent default in Swaps" in public
    assert "No funds" not in public
    with refused("not_operational"):
        pay(s, case, 600)
    with refused("already_permanent"):
        propose_permanent(s)
    with refused("case_announced"):
        propose_discard(actor=s.staff, case=case, reason="Error")


@pytest.mark.parametrize(
    ("ground", "event"),
    [
        ("unpaid", lambda s, case: let_pass(case, PERFORMANCE)),
        ("no_letter", lambda s, case: let_pass(case, LETTER)),
        ("repeated", lambda s, case: miss(s)),
    ],
)
def test_a_ground_has_to_be_on_the_record(scenario, ground, event):
    s = scenario
    case = miss(s)
    with refused("ground_not_met", saying="Art. 5"):
        propose_permanent(s, ground=ground)
    event(s, case)
    assert "Decide whether the default is permanent" in s.pages(s.staff).get("/").text
    s.approve(propose_permanent(s, ground=ground))
    assert Case.objects.get().default_notice.ground == ground


def test_the_ground_is_checked_again_on_approval_and_a_cure_overtakes_the_proposal(scenario):
    s = scenario
    case = miss(s, ago=timedelta(days=20))
    proposal = propose_permanent(s, ground="unpaid")
    pay(s, case)
    with refused("ground_not_met"):
        s.approve(proposal)
    s.approve(propose_cure(actor=s.staff, case=case, reason="Paid after all"))
    with refused("already_settled"):
        s.approve(proposal)


def test_one_finding_spans_several_services_or_none(scenario):
    s = scenario
    fx, bonds = further_service(s, "FX", "AX"), further_service(s, "BOND", "A")
    miss(s, ago=timedelta(days=20))
    for code, values in (
        ("not_a_member", {"services": [s.service, bonds]}),
        ("no_service", {"services": []}),
        ("reason_required", {"reason": " "}),
    ):
        with refused(code):
            propose_permanent(s, **values)
    s.approve(propose_permanent(s, ground="unpaid", services=[fx, s.service]))
    cases = Case.objects.permanent_defaults()
    assert {case.service.code: case.survivors.count() for case in cases} == {"IRS": 4, "FX": 1}
    assert Announcement.objects.count() == 2


def test_a_case_opened_directly_can_still_get_its_notice(scenario):
    case = scenario.case
    scenario.approve(propose_permanent(scenario))
    assert Case.objects.get().default_notice.reason == "Its licence was revoked"
    assert Case.objects.get().permanent_at == case.permanent_at


def test_defaults_succeed_each_other_in_the_order_in_which_they_became_permanent(scenario):
    s = scenario
    second, first = miss(s, "A"), s.case
    s.approve(propose_permanent(s, "A"))
    second.refresh_from_db()
    assert (defaults_before(first), defaults_before(second)) == ([], [first])
    assert list(defaults_after(first)) == [second]


def test_a_member_bids_until_its_default_is_permanent_and_then_its_bids_do_not_count(scenario):
    s = scenario
    miss(s, "A")
    s.bid("A", -50)
    s.bid("B", -100)
    s.approve(propose_permanent(s, "A"))
    with refused("not_invited"):
        s.bid("A", -40)
    s.unseal()
    assert [ranked.bid.member.code for ranked in s.lot.ranking.all()] == ["B"]


@pytest.mark.django_db(transaction=True)
def test_the_finding_waits_for_a_bid_in_flight(scenario):
    s = scenario
    round, proposal = s.round, propose_permanent(s, "A")

    def approve():
        try:
            s.approve(proposal)
        finally:
            connection.close()

    def waits():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND classid = %s", [round.pk])
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            take_turn(round.pk, s.members["A"].pk)
            approval, give_up = pool.submit(approve), monotonic() + 60
            while not waits():
                assert not approval.done()
                assert monotonic() < give_up
                sleep(0.01)
        approval.result()
    assert Case.objects.permanent_defaults().filter(defaulter=s.members["A"]).exists()
