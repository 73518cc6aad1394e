from datetime import timedelta

import pytest
from django.db.models import F

from members.mailing.models import Mail
from members.signin import links, suspension
from members.signin.models import Guard
from tests.members.signin.conftest import is_in
from tests.scenario import PASSWORD

NEW = "a long and novel phrase"


def choose(client, link, password=NEW, again=None):
    return client.post(
        link, {"key": link.partition("=")[2], "password": password, "again": again or password}
    )


@pytest.fixture
def link(scenario, trader):
    links.send_password_link(user=trader.user, actor=scenario.staff)
    return Mail.objects.get(to=trader.user.email).link


def test_a_link_works_once_and_is_not_in_the_database(trader, link, client):
    assert link.partition("=")[2] not in str([*Mail.objects.values(), *Guard.objects.values()])
    assert client.get(link).status_code == 200
    assert choose(client, link).url == "/sign-in/"
    assert not is_in(client)
    assert choose(client, link, "another long phrase").status_code == 404
    assert is_in(trader.send(password=NEW, code=trader.code()).client)


@pytest.mark.parametrize("end", ["expiry", "newer link", "suspension"])
def test_a_link_ends(scenario, trader, link, client, end):
    by_staff = {"user": trader.user, "actor": scenario.staff}
    if end == "expiry":
        Guard.objects.update(link_expires_at=F("link_expires_at") - timedelta(hours=72))
    elif end == "newer link":
        links.send_password_link(**by_staff)
    else:
        suspension.suspend(**by_staff)
        suspension.reinstate(**by_staff)
    assert choose(client, link).status_code == 404


def test_a_weak_or_mistyped_password_is_refused_and_the_link_kept(trader, link, client):
    for weak in ("short one", "123456789012345", "password1234", trader.user.email):
        assert list(choose(client, link, weak).context["form"].errors) == ["password"]
    assert list(choose(client, link, again="other").context["form"].errors) == ["again"]
    assert choose(client, link).status_code == 302


def test_after_a_reset_only_the_link_leads_in_whatever_strangers_do(scenario, trader, client):
    session = scenario.pages(trader.user)
    links.reset_credentials(user=trader.user, actor=scenario.staff)
    assert not is_in(session)
    assert trader.send(code=trader.code()).status_code == 400
    choose(client, Mail.objects.get().link)
    for _each in range(5):
        trader.send(password="guess")
    assert trader.send(password=NEW, code=trader.recovery_codes[0]).status_code == 400
    assert "qr_code" in client.get(trader.send(client, password=NEW).url).context


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(scenario, trader):
    client, other = scenario.pages(trader.user), scenario.pages(trader.user)
    given = {"password": NEW, "again": NEW}
    assert client.post("/security/", {"current": "guess", **given}).status_code == 400
    assert client.post("/security/", {"current": PASSWORD, **given}).status_code == 302
    assert (is_in(client), is_in(other)) == (True, False)
    assert [trader.send().status_code, trader.send(password=NEW).status_code] == [400, 302]


def test_a_short_password_is_refused_in_our_own_words(link, client):
    assert "Use at least 12 characters." in choose(client, link, "short one").text
