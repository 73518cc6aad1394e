from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from cases.models import Case
from cases.selectors import cases_for
from members import roster
from oversight.selectors import pending_for
from tests.doors import both_doors, submit


def open_case(s, door, member, *, days_ahead=0):
    day = timezone.localdate() + timedelta(days=days_ahead)
    data = {"service": s.service.pk, "defaulter": member.pk, "default_date": day}
    return with_approval(s, submit(s, door, s.staff, "/cases/new/", "/cases/", data))


def with_approval(s, refusal):
    """Until a colleague approves, the same cases stand."""
    if refusal is None:
        before = list(cases_for(s.staff))
        assert "Waiting for approval" in s.pages(s.approver).get("/cases/").text
        s.approve(pending_for(s.staff).get())
        assert list(cases_for(s.staff)) != before
    return refusal


def frozen(case):
    return dict(case.survivors.values_list("member__code", "fund"))


@both_doors
def test_a_case_freezes_the_contributions_of_those_not_in_default(scenario, door):
    s = scenario
    assert open_case(s, door, s.members["X"]) is None
    first = Case.objects.get()
    amounts = {"fund": Decimal(7), "supplementary": Decimal(7)}
    roster.set_contribution(actor=s.staff, member=s.members["A"], service=s.service, **amounts)
    roster.end_contribution(actor=s.staff, member=s.members["B"], service=s.service)
    assert (first.default_fund, frozen(first)) == (30, dict.fromkeys("ABCD", 100))
    assert open_case(s, door, s.members["D"]) is None
    assert frozen(Case.objects.first()) == {"A": 7, "C": 100}


@both_doors
def test_a_case_needs_a_member_of_the_service_a_past_date_and_no_twin(scenario, door):
    s = scenario
    outsider = roster.add_member(actor=s.staff, code="O", name="Outsider")
    assert "not a member of Swaps" in open_case(s, door, outsider)
    assert "future" in open_case(s, door, s.members["A"], days_ahead=2)
    assert "already has a case" in open_case(s, door, s.case.defaulter)
    assert Case.objects.count() == 1


@both_doors
def test_the_first_tranche_is_at_most_a_tenth_of_the_reserve(scenario, door):
    url = f"/cases/{scenario.case.pk}/resources/"

    def record(tranche):
        data = dict.fromkeys(Case.RESOURCES, "0")
        data |= {"disclosed_reserve": "1,000.09", "first_tranche": tranche}
        return submit(scenario, door, scenario.staff, url, url, data, method="patch")

    assert "which is 100.00" in record("100.01")
    assert Case.objects.get().first_tranche == 50
    assert record("100.00") is None
    assert Case.objects.get().first_tranche == 100


def test_lowering_the_reserve_alone_cannot_get_round_the_limit(scenario):
    url = f"/api/v1/cases/{scenario.case.pk}/resources/"
    answer = scenario.api(scenario.staff).patch(url, {"disclosed_reserve": "499.99"})
    assert list(answer.json()["errors"]) == ["first_tranche"]


@both_doors
def test_only_a_case_that_no_member_has_heard_of_can_be_discarded(scenario, door):
    s = scenario

    def discard(case):
        url = f"/cases/{case.pk}/discard/"
        return with_approval(s, submit(s, door, s.staff, url, url, {"reason": "Wrong member"}))

    s.announce()
    assert discard(s.case).startswith("409 Members or the market have heard")
    open_case(s, door, s.members["A"])
    assert discard(Case.objects.first()) is None
    assert open_case(s, door, s.members["A"]) is None
