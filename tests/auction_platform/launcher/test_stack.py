import shlex

import httpx
import psycopg
import pytest
import redis

from auction_platform.launcher.backing import isolated
from auction_platform.launcher.project import ROOT


def test_a_drill_takes_only_the_name_from_an_installations_environment():
    lines = shlex.split((ROOT / "deploy" / "environment.example").read_text(), comments=True)
    environment = dict(line.split("=", 1) for line in lines)
    assert isolated(environment).keys() == {"CCP_NAME", "CCP_NAME_ZH"}


def test_the_servers_want_a_password(site):
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        psycopg.connect(site.environment["DATABASE_URL"], password="wrong")
    port = httpx.URL(site.environment["REDIS_URL"]).port
    with (
        pytest.raises(redis.AuthenticationError),
        redis.Redis(port=port, host="127.0.0.1", retry=None) as client,
    ):
        client.ping()


def test_postgres_is_on_loopback_and_syncs_to_disk(site):
    with psycopg.connect(site.environment["DATABASE_URL"]) as connection:
        assert connection.execute("SHOW fsync").fetchone() == ("on",)
        assert connection.execute("SHOW listen_addresses").fetchone() == ("127.0.0.1",)


@pytest.mark.thorough
def test_each_process_can_be_killed_and_started_again(new_site):
    with new_site(demo=False) as site:
        site.stop("redis")
        assert httpx.get(f"{site.url}/healthz").json()["redis"] is False
        site.start("redis")
        for name, process in site.processes.items():
            before = process.pid
            site.kill(name)
            assert not process.running
            site.start(name)
            assert process.pid != before
        site.wait_until_healthy()
        assert httpx.get(f"{site.url}/healthz").status_code == 200
        assert site.accounts == ""
