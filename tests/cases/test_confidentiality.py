from cases.confidentiality import give_undertaking, has_undertaken
from groundwork.roles import Role
from tests.doors import both_doors, submit


@both_doors
def test_a_recusal_needs_a_reason_and_takes_the_case_away_for_good(scenario, door):
    s = scenario
    seat = f"/cases/{s.case.pk}/dmg/{s.dmg.pk}/"

    def recuse(reason):
        return submit(s, door, s.staff, seat + "recuse/", seat + "recusal/", {"reason": reason})

    give_undertaking(actor=s.dmg, case=s.case)
    assert recuse(" ").startswith("400")
    assert s.api(s.dmg).get("/api/v1/cases/").json()["count"] == 1
    assert recuse("Works for the defaulter") is None
    assert s.api(s.dmg).get("/api/v1/cases/").json()["count"] == 0
    assert recuse("Again").startswith("409 This person is already recused")


def test_only_the_dmg_can_be_recused(scenario):
    url = f"/api/v1/cases/{scenario.case.pk}/dmg/{scenario.auditor.pk}/recusal/"
    assert scenario.api(scenario.staff).post(url, {"reason": "No"}).json()["code"] == "not_dmg"


@both_doors
def test_one_acceptance_binds_a_members_people_and_nobody_else(scenario, door):
    s = scenario
    colleague = s.account("colleague", Role.TRADER, member=s.members["A"])
    url, data = f"/rounds/{s.round.pk}/terms/", {"accept": "on"} if door == "page" else None
    assert submit(s, door, s.traders["A"], url, url, data) is None
    assert has_undertaken(colleague, s.case.pk)
    assert not has_undertaken(s.traders["B"], s.case.pk)
    assert submit(s, door, colleague, url, url, data) is None
    assert s.case.undertakings.get().giver == s.traders["A"]
