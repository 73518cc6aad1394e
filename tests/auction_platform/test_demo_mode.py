"""Outside demo mode, a database that once held the demo gives no way in."""

import pytest
from django.core.management import CommandError, call_command
from django.urls import include, path

from auction_platform import urls
from groundwork.roles import Role
from tests.scenario import PASSWORD

# The site as it would be if the demo's routes were mounted by mistake.
urlpatterns = [*urls.urlpatterns, path("demo/", include("auction_platform.demo.urls"))]


@pytest.mark.parametrize(("urlconf", "status"), [(urls.__name__, 404), (__name__, 403)])
def test_the_shortcuts_have_no_route_and_refuse_if_given_one(scenario, settings, urlconf, status):
    settings.ROOT_URLCONF = urlconf
    client = scenario.pages(scenario.staff)
    for shortcut in ("switch/", "again/", f"rounds/{scenario.round.pk}/close/"):
        assert client.post(f"/demo/{shortcut}", {"username": "staff1"}).status_code == status
    assert scenario.round.phase == "open"
    assert "/demo/" not in client.get("/").text


@pytest.mark.parametrize(
    ("demo", "statuses"), [(True, (302, 200, 200)), (False, (400, 302, 401))], ids=["on", "off"]
)
def test_a_demo_password_session_and_token_need_demo_mode(
    scenario, settings, client, demo, statuses
):
    settings.ROOT_URLCONF = __name__
    user = scenario.account("visitor", Role.STAFF, is_demo=True)
    session, api = scenario.pages(user), scenario.api(user)
    settings.DEMO_MODE = demo
    sign_in = client.post("/sign-in/", {"username": "visitor", "password": PASSWORD})
    answers = (sign_in, session.get("/members/"), api.get("/api/v1/me/"))
    assert tuple(answer.status_code for answer in answers) == statuses


def test_the_demo_is_not_seeded_outside_demo_mode_or_over_real_accounts(scenario, settings):
    with pytest.raises(CommandError, match="needs DEMO_MODE"):
        call_command("seed_demo")
    settings.DEMO_MODE = True
    with pytest.raises(CommandError, match="real accounts"):
        call_command("seed_demo")
