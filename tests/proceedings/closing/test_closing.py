from decimal import Decimal

from django.test import Client
from django.utils import timezone

from bidding.settlement import settling
from cases import deadlines
from cases.models import Case
from cases.services import OPENED, record_resources
from cases.slots import UNFINISHED
from losses import calls, finality, recoveries
from losses.models import Call
from members.models import Notice
from proceedings.closing.closing import propose_close
from tests.proceedings.determination.defaults import miss, propose_permanent
from tests.refusing import refused


def settle(s):
    notice = s.lot.award_notices.get()
    settling.record_transfer(actor=s.staff, notice=notice, reference="T")
    settling.record_payment(actor=s.staff, notice=notice, amount=notice.payable, reference="P")


def make_final(s):
    s.approve(finality.propose_final(actor=s.staff, allocation=s.allocate(), reason="Checked"))


def finish(s, bids):
    for code, price in bids.items():
        s.bid(code, price)
    s.sell()
    settle(s)
    make_final(s)
    s.approve(propose_close(actor=s.staff, case=s.case))


def used(s, code):
    answer = s.api(s.traders[code]).get(f"/api/v1/cases/{s.case.pk}/resources-used/").json()
    return {use["tier"]: (use["extent"], use["amount"]) for use in answer["uses"]}


def test_each_unfinished_thing_holds_the_case_open_and_is_named(scenario, monkeypatch):
    s = scenario

    def held_by(words):
        with refused("unfinished", saying=words):
            propose_close(actor=s.staff, case=s.case)
        assert words in s.pages(s.staff).get(f"/cases/{s.case.pk}/close/").text

    s.bid("A", -100)
    held_by("returned (Art. 7): P1")
    s.sell()
    held_by("not yet paid and transferred")
    settle(s)
    held_by("made final")
    step = finality.propose_final(actor=s.staff, allocation=s.allocate())
    held_by("waiting for approval")
    s.approve(step)
    what = OPENED(case=s.case, defaulter="X", survivors=4)
    deadlines.set_deadline(s.case, "test", what, due_at=timezone.now(), article="Art. 5", link="/")
    held_by("Still owed (Art. 5)")
    deadlines.end(s.case, "test")
    with monkeypatch.context() as patch:
        patch.setattr(UNFINISHED, "_providers", [lambda case: ["A client is not ported."]])
        held_by("A client is not ported.")
    assert "Close the case" in s.pages(s.staff).get("/").text
    proposal = propose_close(actor=s.staff, case=s.case)
    record_resources(actor=s.staff, case=s.case, house_margin=Decimal(301))
    with refused("unfinished", saying="made final"):
        s.approve(proposal)
    make_final(s)
    s.approve(proposal)
    assert Case.objects.get().stage == "closed"


def test_an_operational_default_is_cured_and_not_closed(scenario):
    case = miss(scenario)
    with refused("not_permanent"):
        propose_close(actor=scenario.staff, case=case)


def test_a_closed_case_takes_only_calls_recoveries_and_corrections(scenario):
    s = scenario
    finish(s, {"A": -100})
    assert str(s.case) not in s.pages(s.staff).get("/").text
    for change in (lambda: s.load("P2"), lambda: propose_close(actor=s.staff, case=s.case)):
        with refused("case_closed"):
            change()
    s.approve(calls.propose_calls(actor=s.staff, case=s.case, kind="replenishment"))
    call, today = Call.objects.first(), timezone.localdate()
    calls.record_payment(actor=s.staff, call=call, amount=call.amount, paid_on=today, reference="C")
    assert used(s, "B")["member_fund"] == ("part", "260.00")
    record_resources(actor=s.staff, case=s.case, house_margin=Decimal(310))
    make_final(s)
    assert used(s, "B")["member_fund"] == ("part", "250.00")
    amounts = {"amount": Decimal(9), "reference": "R"}
    s.approve(recoveries.propose_recovery(actor=s.staff, case=s.case, **amounts))


def test_the_disclosure_gives_away_no_members_figure(scenario):
    """The two that do not bid bear 160 between them."""
    s = scenario
    record_resources(actor=s.staff, case=s.case, house_margin=Decimal(400))
    finish(s, {"A": -100, "B": -100})
    assert used(s, "C") == {
        "house_margin": ("all", None),
        "defaulter_fund": ("all", None),
        "ccp_first_tranche": ("all", "50.00"),
        "member_fund": ("part", None),
        "member_supplementary": ("none", "0.00"),
    }
    link = Notice.objects.get(code="notice.case_closed", member=s.members["C"]).link
    assert "Not disclosed" in s.pages(s.traders["C"]).get(link).text
    assert s.pages(s.traders["X"]).get(link).status_code == 404
    (public,) = Client().get("/api/v1/announcements/").json()
    assert public["text"].endswith("CCP's first tranche, Members' default fund.")
    assert "CNY" not in public["text"]


def test_the_report_runs_from_the_missed_payment_to_the_close_with_no_bid_in_it(scenario):
    s = scenario
    miss(s)
    s.approve(propose_permanent(s))
    s.case = Case.objects.get()
    finish(s, {"A": "-123.45", "B": -150})
    report = s.api(s.auditor).get(f"/api/v1/cases/{s.case.pk}/report/")
    assert [row["code"] for row in report.json()["timeline"]] == [
        *("determination.missed", "determination.determine", "determination.permanent"),
        *("portfolio.loaded", "round.announce", "round.unseal", "lot.sold"),
        *("allocation.make_final", "case.close"),
    ]
    assert report.json()["loss"]["total_loss"] == "663.45"
    assert [(lot["bidders"], lot["outcome"]) for lot in report.json()["lots"]] == [(2, "sold")]
    page = s.pages(s.staff).get(f"/cases/{s.case.pk}/report/").text
    assert "Its licence was revoked" in page
    for text in (page, report.text):
        assert "123.45" not in text
        assert "Bank A" not in text
