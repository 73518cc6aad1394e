import asyncio
import os
import subprocess
import sys

import httpx
import pytest
from django.db import connection

from auction_platform.launcher.project import ROOT


def run_pytest(tmp_path, source, **variables):
    """Run one file of tests in a process of its own, with this harness."""
    (tmp_path / "test_inner.py").write_text(source)
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-c", "pyproject.toml", "-p", "tests.conftest", tmp_path],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", 1)])
def test_a_skip_fails_only_in_ci(tmp_path, ci, status):
    result = run_pytest(tmp_path, "import pytest\ndef test(): pytest.skip('no luck')", CI=ci)
    assert result.returncode == status, result.stdout
    assert "no luck" in result.stdout


def test_servers_and_keys_in_the_environment_are_not_used(tmp_path):
    source = (
        "def test(settings):\n"
        "    assert settings.DATABASES['default']['NAME'] != 'real'\n"
        "    assert 'real' not in [settings.SECRET_KEY, *settings.SIGNING_KEYS]\n"
    )
    result = run_pytest(
        tmp_path, source, DATABASE_URL="postgresql:///real", SECRET_KEY="real", SIGNING_KEYS="real"
    )
    assert result.returncode == 0, result.stdout


@pytest.mark.django_db(transaction=True)
def test_the_flush_gets_past_a_trigger_that_refuses_truncate():
    with connection.cursor() as cursor:
        cursor.execute(
            """
            CREATE TEMPORARY TABLE guarded AS SELECT 1;
            CREATE FUNCTION pg_temp.refuse() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN RAISE EXCEPTION ''append only''; END';
            CREATE TRIGGER refuse BEFORE TRUNCATE ON guarded EXECUTE FUNCTION pg_temp.refuse();
            """
        )
        connection.ops.execute_sql_flush(["TRUNCATE guarded"])
        cursor.execute("SELECT count(*), current_setting('session_replication_role') FROM guarded")
        assert cursor.fetchone() == (0, "origin")
        cursor.execute("DROP TABLE guarded")


def test_the_browser_reaches_the_site(site, browser):
    response = browser.new_page().goto(f"{site.url}/healthz")
    assert response.json() == httpx.get(f"{site.url}/healthz").json()
    assert response.ok


def test_the_browser_leaves_no_event_loop_to_break_the_orm():
    with pytest.raises(RuntimeError, match="no running event loop"):
        asyncio.get_running_loop()
