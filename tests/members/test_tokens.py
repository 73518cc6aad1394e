import pytest
from django.test import Client

from groundwork.refusals import Invalid
from groundwork.roles import Role
from members.models import ApiToken, User
from oversight.models import AuditEntry


def me(secret):
    return Client().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_shown_once_never_stored_and_works_until_revoked(scenario):
    pages = scenario.pages(scenario.staff)
    issued = pages.post("/tokens/", {"label": "Desk"})
    secret = issued.context["secret"]
    assert secret in issued.text
    assert "no-store" in issued["Cache-Control"]
    assert secret not in pages.get("/tokens/").text
    assert secret not in str([*ApiToken.objects.values(), *AuditEntry.objects.values()])
    assert me(secret).json()["username"] == "staff1"
    pages.post(f"/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert me(secret).status_code == 401


def test_a_closed_accounts_token_stops_working(scenario):
    api = scenario.api(scenario.traders["A"])
    User.objects.filter(username="traderA").update(is_active=False)
    assert api.get("/api/v1/me/").json()["code"] == "authentication_failed"


@pytest.mark.parametrize("secret", ["", "a b", "unknown", "\0", "é"])
def test_a_malformed_token_gets_401(db, secret):
    answer = me(secret)
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


def test_a_session_cannot_write_without_the_forms_own_token(scenario):
    client = Client(enforce_csrf_checks=True)
    client.force_login(scenario.staff)
    data = {"code": "N", "name": "New"}
    assert client.post("/members/new/", data).status_code == 403
    assert client.post("/api/v1/members/", data, "application/json").status_code == 403


def test_one_of_the_dmg_cannot_have_a_traders_account_too(scenario):
    with pytest.raises(Invalid, match="already has an account"):
        scenario.account(
            "second", Role.TRADER, member=scenario.members["A"], email="DMG1@example.invalid"
        )
