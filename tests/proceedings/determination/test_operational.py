from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from cases.models import Case
from cases.opening import propose_discard
from cases.services import record_resources
from groundwork.calendar import business_days_after
from groundwork.roles import Role
from losses import jobs
from members.models import Notice
from members.paperwork import filing, reviewing
from members.paperwork.kinds import KINDS
from proceedings.determination.curing import propose_cure
from proceedings.determination.services import LETTER, PERFORMANCE, take_measure
from tests.proceedings.determination.defaults import (
    further_service,
    let_pass,
    miss,
    pay,
    propose_permanent,
)
from tests.refusing import refused


def test_a_missed_payment_opens_an_operational_case_that_only_its_member_hears_of(scenario):
    s = scenario
    case = miss(s)
    take_measure(actor=s.staff, case=case, kind="freeze_accounts", details="<b>Both</b>")
    due_at = case.missed_payments.get().due_at
    assert case.stage == "operational"
    assert not case.survivors.exists()
    assert case.deadlines.get(key=PERFORMANCE).due_at == business_days_after(due_at, 1)
    assert {notice.member.code for notice in Notice.objects.all()} == {"X"}
    own = s.pages(s.traders["X"])
    assert "Bank X makes good what it missed" in own.get("/").text
    assert "&lt;b&gt;Both" in own.get(f"/cases/{case.pk}/determination/").text
    assert "Bank X" not in s.pages(s.traders["A"]).get("/").text
    assert s.api(s.dmg).get("/api/v1/cases/").json()["count"] == 0
    assert s.api(s.dmg).get("/api/v1/announcements/").json() == []


def test_an_operational_case_has_no_portfolio_or_allocation_and_prompts_for_none(scenario):
    s = scenario
    s.case = case = miss(s)
    with refused("not_permanent", saying="Art. 5"):
        s.load("P1")
    with refused("not_permanent"):
        jobs.start(actor=s.staff, case=case)
    for path in ("/", case.get_absolute_url()):
        shown = s.pages(s.staff).get(path).text
        assert "Operational default" in shown
        assert "Load a portfolio" not in shown
        assert "Record the resources" not in shown


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ("nothing_missed", {"amount": Decimal(0)}),
        ("not_yet_due", {"ago": timedelta(hours=-1)}),
        ("bad_rate", {"penalty_percent": Decimal(-1)}),
        ("no_set_off", {"obligation": "assets", "receivable": Decimal(1)}),
        ("invalid", {"receivable": Decimal(-1)}),
    ],
)
def test_a_bad_missed_payment_opens_nothing(scenario, code, values):
    with refused(code):
        miss(scenario, **values)
    assert not Case.objects.exists()


def test_a_missed_payment_needs_a_member_not_yet_in_permanent_default_and_counts_once(scenario):
    s, due_at = scenario, timezone.now()
    foreign = further_service(s, "FX", "A")
    with refused("not_a_member"):
        miss(s, service=foreign)
    miss(s, "A", due_at=due_at)
    with refused("already_recorded"):
        miss(s, "A", due_at=due_at)
    assert s.case.stage == "permanent"
    with refused("invalid", saying="already has a case"):
        miss(s)


def test_payments_in_time_cure_the_default_with_its_penalty(scenario):
    s, now = scenario, timezone.now()
    case = miss(s, due_at=now, receivable=Decimal(200), penalty_percent=Decimal("0.05"))
    pay(s, case, 400, paid_at=now)
    with refused("still_outstanding", saying="600.00"):
        propose_cure(actor=s.staff, case=case)
    with refused("bad_amount"):
        pay(s, case, 601)
    with refused("payment_recorded"):
        pay(s, case, 400)
    with refused("bad_time"):
        pay(s, case, 600, paid_at=now - timedelta(days=1))
    pay(s, case, 600, paid_at=now)
    assert "Confirm that the default is cured" in s.pages(s.staff).get("/").text
    s.approve(propose_cure(actor=s.staff, case=case))
    seen = s.api(s.traders["X"]).get(f"/api/v1/cases/{case.pk}/determination/").json()
    assert (seen["case"]["stage"], seen["outstanding"], seen["penalty"]) == (
        "cured",
        "0.00",
        "0.40",
    )
    assert "The penalty is 0.40" in str(Notice.objects.latest("pk"))
    with refused("case_closed"):
        record_resources(actor=s.staff, case=case, house_margin=Decimal(1))
    assert miss(s) != case


def test_a_cure_after_the_deadline_needs_a_reason(scenario):
    s = scenario
    case = miss(s, ago=timedelta(days=20))
    pay(s, case)
    with refused("reason_required", saying="Art. 5"):
        propose_cure(actor=s.staff, case=case)
    s.approve(propose_cure(actor=s.staff, case=case, reason="The payment system was down"))
    assert Case.objects.get().stage == "cured"


def test_a_second_miss_buys_no_time_and_stops_a_cure_that_was_proposed(scenario):
    s = scenario
    case = miss(s, ago=timedelta(hours=1))
    pay(s, case)
    proposal = propose_cure(actor=s.staff, case=case, reason="Paid")
    assert miss(s, ago=timedelta(minutes=30)) == case
    due_at = case.deadlines.get(key=PERFORMANCE, ended_at=None).due_at
    with refused("still_outstanding"):
        s.approve(proposal)
    pay(s, case)
    with refused("proposal_outdated"):
        s.approve(proposal)
    miss(s, due_at=case.missed_payments.last().due_at, obligation="fund")
    miss(s)
    assert case.deadlines.get(key=PERFORMANCE).due_at == due_at


def test_discarding_an_operational_case_tells_its_member_and_drops_its_deadlines(scenario):
    s = scenario
    s.approve(propose_discard(actor=s.staff, case=miss(s), reason="The wrong member"))
    assert "opened in error" in str(Notice.objects.latest("pk"))
    assert s.api(s.traders["X"]).get("/api/v1/deadlines/").json()["count"] == 0


class TestForms:
    @pytest.fixture(autouse=True)
    def default(self, scenario):
        self.s, self.case = scenario, miss(scenario)
        self.chief = scenario.account("chief", Role.CHIEF_OPERATOR, member=scenario.members["X"])
        self.due_at = self.case.deadlines.get(key=PERFORMANCE).due_at.replace(microsecond=0)

    def send(self, code, by, **more):
        values = {"case": str(self.case), "cause": "A system failure", "perform_by": by.isoformat()}
        contact = {"contact_name": "The desk", "contact_phone": "+86 21 5550 0100"}
        paper = filing.fill_in(actor=self.chief, kind=KINDS[code], values=values | contact | more)
        return filing.submit(actor=self.chief, paper=paper, file=b"%PDF-")

    def accept(self, paper):
        self.s.approve(reviewing.review(actor=self.s.staff, paper=paper, scan=paper.scan_id))

    def test_a_letter_sent_in_time_counts_though_it_is_reviewed_late(self):
        with refused("too_late", saying="Art. 5"):
            self.send("commitment-letter", self.due_at + timedelta(hours=1))
        with refused("not_operational"):
            self.send("commitment-letter", self.due_at, case="D-9999")
        paper = self.send("commitment-letter", self.due_at)
        self.case.deadlines.filter(key=LETTER).update(due_at=timezone.now())
        with refused("form_in_review", saying=str(paper)):
            propose_permanent(self.s, ground="no_letter")
        self.accept(paper)
        with refused("ground_not_met"):
            propose_permanent(self.s, ground="no_letter")
        with refused("deadline_ended"):
            self.send("commitment-letter", self.due_at)
        shown = self.s.pages(self.chief).get(f"/cases/{self.case.pk}/determination/").text
        assert f"Commitment letter {paper}" in shown

    def test_an_application_for_grace_is_answered_before_its_deadline_is_a_ground(self):
        paper = self.send("grace-period", business_days_after(self.due_at, 1))
        self.case.deadlines.update(due_at=timezone.now())
        with refused("form_in_review", saying=str(paper)):
            propose_permanent(self.s, ground="unpaid")
        self.s.approve(propose_permanent(self.s, ground="other"))
        with refused("not_operational", saying="Send this form back"):
            self.accept(paper)

    def test_a_late_letter_is_refused_with_its_article(self):
        let_pass(self.case, LETTER)
        with refused("deadline_missed", saying="Art. 5"):
            self.send("commitment-letter", self.due_at)

    def test_a_grace_period_is_one_business_day_at_most_and_given_once(self):
        latest = business_days_after(self.due_at, 1)
        for by in (self.due_at, latest + timedelta(minutes=1)):
            with refused("bad_grace_period", saying="Art. 5"):
                self.send("grace-period", by)
        self.accept(self.send("grace-period", latest))
        assert self.case.deadlines.get(ended_at=None).due_at == latest
        with refused("grace_used"):
            self.send("grace-period", latest + timedelta(minutes=1))
