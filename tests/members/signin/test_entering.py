import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db.models import F
from django.test import Client

from groundwork.roles import Role
from members.mailing.models import Mail
from members.signin import lockout, suspension
from members.signin.models import Guard, Tally
from members.signin.pages import entering
from tests.members.signin.conftest import code_for, is_in
from tests.scenario import PASSWORD

CODE = "/sign-in/code/"


def without_tokens(response):
    return response.status_code, re.sub(r' value="[^"]*"', "", response.text)


def test_a_password_alone_gives_no_session(trader):
    answer = trader.send(next="/notices/")
    assert not is_in(client := answer.client)
    assert client.get("/api/v1/me/").status_code == 401
    assert client.post(answer.url, {"code": trader.code()}).url == "/notices/"
    assert is_in(client)


@pytest.mark.parametrize(
    "target", ["//elsewhere.invalid/", "https://elsewhere.invalid", "x", "/\n"]
)
def test_signing_in_leads_nowhere_but_this_site(trader, target):
    assert trader.send(code=trader.code(), next=target).url == "/"


def test_the_first_sign_in_sets_up_the_app_and_stores_no_secret_in_the_clear(scenario, client):
    client.post("/sign-in/", {"username": "STAFF1", "password": PASSWORD})
    key = client.get(CODE).context["key"].replace(" ", "")
    assert key not in str([each.get_decoded() for each in Session.objects.all()])
    assert client.post(CODE, {"code": code_for(key, 5)}).status_code == 400
    assert not is_in(client)
    codes = client.post(CODE, {"code": code_for(key)}).context["codes"]
    assert is_in(client)
    assert len(set(codes)) == 10
    stored = str(Guard.objects.values().get())
    assert not any(secret in stored for secret in [key, *codes, codes[0].replace("-", "")])


def test_each_code_works_once_however_it_is_typed(trader):
    code, recovery = trader.code(), trader.recovery_codes[0]
    wide = "".join(chr(ord(digit) + 0xFEE0) for digit in code)
    typed = [f"{wide[:3]} {wide[3:]}", code, trader.code(3), recovery.lower(), recovery]
    assert [is_in(trader.send(code=each).client) for each in typed] == [1, 0, 0, 1, 0]


def test_a_suspension_between_the_steps_stops_the_second(scenario, trader):
    client = trader.send().client
    suspension.suspend(user=trader.user, actor=scenario.staff)
    assert client.post(CODE, {"code": trader.code()}).url.startswith("/sign-in/?")


def test_only_a_demo_account_skips_the_second_factor(scenario, settings):
    settings.DEMO_MODE = True
    assert scenario.account("visitor", Role.STAFF).is_demo
    targets = [
        Client().post("/sign-in/", {"username": name, "password": PASSWORD}).url
        for name in ("visitor", "staff1")
    ]
    assert targets == ["/", f"{CODE}?next=%2F"]


def test_a_strangers_wrong_passwords_do_not_keep_the_owner_out(scenario, trader):
    session, api = scenario.pages(trader.user), scenario.api(trader.user)
    for _each in range(12):
        trader.send(password="guess", code="000000")
    assert lockout.is_locked(trader.user)
    assert trader.send().status_code == 400
    assert is_in(session)
    assert api.get("/api/v1/me/").status_code == 200
    assert is_in(trader.send(code=trader.code()).client)


def test_the_bar_falls_at_the_fifth_wrong_password_and_lifts_by_itself(trader):
    for _each in range(4):
        trader.send(password="guess")
    assert trader.send().status_code == 302
    trader.send(password="guess")
    assert trader.send().status_code == 400
    Guard.objects.update(last_wrong_password_at=F("last_wrong_password_at") - timedelta(minutes=15))
    assert trader.send().status_code == 302


def test_every_failure_looks_the_same(scenario, trader):
    suspension.suspend(user=scenario.auditor, actor=scenario.staff)
    answers = [trader.send(password="guess") for _each in range(5)]
    answers += [trader.send(), trader.send(code="12345"), trader.send(username="auditor")]
    answers.append(trader.send(username="nobody"))
    assert len(set(map(without_tokens, answers))) == 1
    assert answers[0].status_code == 400


@pytest.mark.parametrize("way_out", ["unlock", "recovery code"])
def test_wrong_codes_after_the_right_password_lock_the_account(scenario, trader, way_out):
    client = trader.send().client
    statuses = [client.post(CODE, {"code": trader.code(9)}).status_code for _each in range(5)]
    assert statuses == [400, 400, 400, 400, 403]
    assert client.post(CODE, {"code": trader.code()}).status_code == 403
    assert trader.send(code=trader.code()).status_code == 400
    assert Mail.objects.get().to == trader.user.email
    if way_out == "unlock":
        lockout.unlock(user=trader.user, actor=scenario.staff)
    client.post(CODE, {"code": trader.code() if way_out == "unlock" else trader.recovery_codes[0]})
    assert is_in(client)
    assert not lockout.is_locked(trader.user)


def test_the_rate_limit_is_by_address_and_ends(trader, monkeypatch):
    monkeypatch.setattr(entering, "TRIES_A_MINUTE", 2)

    def status(address, **headers):
        return trader.send(Client(REMOTE_ADDR=address, headers=headers)).status_code

    assert [status("2001:db8::1"), status("2001:db8::2")] == [302, 302]
    assert status("2001:db8::3", x_forwarded_for="192.0.2.9") == 429
    assert status("192.0.2.1") == 302
    Tally.objects.update(ends_at=F("ends_at") - timedelta(minutes=1))
    assert status("2001:db8::3") == 302


def test_moving_to_a_new_app_takes_both_factors(scenario, trader):
    client, other = scenario.pages(trader.user), scenario.pages(trader.user)
    key = client.get("/security/app/").context["key"]
    given = {"code": code_for(key), "current": PASSWORD, "old_code": trader.code()}
    for name in given:
        answer = client.post("/security/app/", given | {name: "wrong"})
        assert list(answer.context["form"].errors) == [name]
    assert len(client.post("/security/app/", given).context["codes"]) == 10
    assert (is_in(client), is_in(other)) == (True, False)
    tried = [trader.code(1), trader.recovery_codes[0], code_for(key, 1)]
    assert [trader.send(code=each).status_code for each in tried] == [400, 400, 302]
