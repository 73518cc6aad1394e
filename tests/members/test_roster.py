import pytest

from members.models import Member
from oversight.models import AuditEntry
from tests.doors import both_doors, submit


def add(scenario, door, code):
    data = {"code": code, "name": "New Bank"}
    return submit(scenario, door, scenario.staff, "/members/new/", "/members/", data)


def contribute(scenario, door, **amounts):
    url = f"/members/{scenario.members['A'].pk}/contributions/{scenario.service.pk}/"
    return submit(scenario, door, scenario.staff, url, url, amounts, method="put")


@both_doors
def test_a_member_is_added_under_an_account_number_of_its_own(scenario, door):
    assert "Another member has this account number" in add(scenario, door, "a")
    assert "other payers" in add(scenario, door, "CCP")
    assert "letters, digits" in add(scenario, door, "A B")
    assert add(scenario, door, "N-1") is None
    assert Member.objects.get(name="New Bank").code == "N-1"
    assert str(AuditEntry.objects.get(code="member.added", data__code="N-1").actor.role) == "staff"


@both_doors
def test_a_contribution_is_replaced_and_is_never_negative(scenario, door):
    held = scenario.members["A"].contributions.values_list("fund", "supplementary")
    assert "cannot be negative" in contribute(scenario, door, fund="(1)", supplementary="0")
    assert held.get() == (100, 100)
    assert contribute(scenario, door, fund="1,500", supplementary="0") is None
    assert held.get() == (1500, 0)


def test_an_account_number_cannot_be_changed(scenario):
    url = f"/api/v1/members/{scenario.members['A'].pk}/"
    answer = scenario.api(scenario.staff).patch(url, {"code": "Z"})
    assert (answer.status_code, list(answer.json()["errors"])) == (400, ["code"])


@pytest.mark.parametrize(("language", "name"), [("en", "Bank A"), ("zh-hans", "甲银行")])
def test_a_member_is_named_in_the_readers_language(scenario, language, name):
    Member.objects.filter(code="A").update(name_zh="甲银行")
    page = scenario.pages(scenario.traders["A"]).get("/", headers={"Accept-Language": language})
    assert name in page.text
