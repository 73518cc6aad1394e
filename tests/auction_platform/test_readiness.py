"""What production refuses. tests/deploy/ starts a site that has none of these faults."""

import os

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from auction_platform import readiness
from auction_platform.launcher.ports import Port
from groundwork.roles import Role
from tests.auction_platform.launcher.launching import run


@pytest.fixture
def production(db, settings):
    settings.PRODUCTION, settings.SITE_URL = True, "https://auctions.ccp.example"
    settings.TRUSTED_PROXIES = ["127.0.0.1"]
    return settings


def faults():
    """Beyond the one that the tests' own role always has."""
    found = readiness.faults()
    assert sum("past the triggers" in each for each in found) == 1
    return " ".join(each for each in found if "past the triggers" not in each)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SECRET_KEY", ""),
        ("SEALING_KEYS", []),
        ("SIGNING_KEYS", []),
        ("DEMO_MODE", True),
        ("SITE_URL", "http://auctions.ccp.example"),
        ("ALLOWED_HOSTS", ["*"]),
        ("TRUSTED_PROXIES", []),
    ],
)
def test_an_unsafe_setting_is_named(production, name, value):
    assert faults() == ""
    setattr(production, name, value)
    assert name in faults()


def test_demo_data_is_refused_and_cannot_be_seeded(production, scenario):
    scenario.account("visitor", Role.STAFF, is_demo=True)
    assert "demo data" in faults()
    production.DEMO_MODE = True
    with pytest.raises(CommandError, match="not for PRODUCTION"):
        call_command("seed_demo")


def test_a_database_that_may_lose_a_commit_or_is_not_migrated_is_refused(production):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL synchronous_commit = off")
        assert "could lose an acknowledged bid" in faults()
        cursor.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
    assert "not migrated" in readiness.faults()[0]


def test_the_deployment_check_fails_outside_production():
    assert [error.msg for error in readiness.deployment_check()] == ["Set PRODUCTION=1."]


@pytest.mark.parametrize("service", ["web", "worker"])
def test_a_service_does_not_start_on_the_demo_or_without_keys(tmp_path, site, service):
    servers = {name: site.environment[name] for name in ("DATABASE_URL", "REDIS_URL")}
    (port := Port()).release()
    arguments = ("--data", tmp_path, "--port", port.number, "service", service)
    result = run(*arguments, **servers, SECRET_KEY=os.environ["SECRET_KEY"], WEB_WORKERS="1")
    assert result.returncode == 1
    assert "demo data" in result.stderr
    assert "Set SEALING_KEYS" in result.stderr


def test_the_demo_does_not_start_in_production(tmp_path):
    result = run("--data", tmp_path / "data", PRODUCTION="1")
    assert (result.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "PRODUCTION is set" in result.stderr
