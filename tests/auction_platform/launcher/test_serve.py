import signal
import socket
import stat

import httpx
import pytest

from tests.auction_platform.launcher.launching import (
    address,
    descendants,
    eventually_none,
    run,
    serving,
    survivors,
)

SHELL = ("manage", "shell", "--no-imports", "-c")
PRELUDE = "from django.conf import settings as s; from django.db import connection as c; "
WRITE = PRELUDE + "c.cursor().execute('CREATE TABLE kept AS SELECT %s::text', [s.SIGNING_KEYS[0]])"
READ = (
    PRELUDE
    + "print(c.cursor().execute('SELECT * FROM kept').fetchone()[0] == s.SIGNING_KEYS[0], end='')"
)


def test_a_taken_port_is_named_before_anything_is_made(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = run("--port", port, "--data", tmp_path / "data")
    assert result.returncode == 1
    assert f"Port {port} is already in use" in result.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.thorough
def test_data_and_keys_outlast_sigkill_and_sigterm_but_no_process_does(tmp_path):
    private = tmp_path / "private"
    private.mkdir(mode=0o700)
    data = private / "with spaces" / ("long" * 50)

    # On the wheels, as on a machine with only Python. Other tests take the machine's own servers.
    with serving(data, EMBEDDED_SERVERS="wheels") as launcher:
        url = address(launcher)
        port = httpx.URL(url).port
        assert httpx.get(f"{url}/healthz").status_code == 200
        assert "in use by another run" in run("--port", 0, "--data", data).stderr
        assert f"Port {port} is already in use" in run("--port", port, "--data", data).stderr
        written = run("--data", data, *SHELL, WRITE)
        assert written.returncode == 0, written.stderr
        processes = descendants(launcher)
        launcher.kill()
        assert eventually_none(processes)

    with serving(data, port=port) as launcher:
        assert address(launcher) == url
        processes = descendants(launcher)
        launcher.terminate()
        assert launcher.wait(60) == 0
        assert survivors(processes) == []

    assert run("--data", data, *SHELL, READ).stdout == "True"
    assert stat.S_IMODE((data / "keys.json").stat().st_mode) == 0o600
    assert stat.S_IMODE(private.stat().st_mode) == 0o700


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP], ids=lambda number: number.name)
def test_a_signal_during_start_up_stops_everything(tmp_path, number):
    # Under nohup the launcher would inherit, and honour, an ignored SIGHUP.
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    try:
        with serving(tmp_path) as launcher:
            assert "Migrating the database\n" in launcher.stderr
            processes = descendants(launcher)
            launcher.send_signal(number)
            assert launcher.wait(60) == 0
            assert processes
            assert survivors(processes) == []
    finally:
        signal.signal(signal.SIGHUP, previous)


def test_a_process_that_fails_is_named_with_its_log(tmp_path):
    result = run(
        "--port", 0, "--data", tmp_path, TIME_ZONE="Nowhere/Atall", EMBEDDED_SERVERS="wheels"
    )
    assert result.returncode == 1
    assert "migrate failed with status 1" in result.stderr
    assert "Nowhere/Atall" in result.stderr


def test_servers_in_the_environment_replace_the_embedded_ones(tmp_path, site):
    variables = {name: site.environment[name] for name in ("DATABASE_URL", "REDIS_URL")}
    result = run("--data", tmp_path, "manage", "migrate", "--check", **variables)
    assert result.returncode == 0, result.stderr
    assert not (tmp_path / "postgres").exists()
    assert not (tmp_path / "redis.conf").exists()


def test_an_offline_command_starts_and_creates_nothing(tmp_path):
    result = run("--data", tmp_path / "data", "manage", "version", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert list(tmp_path.iterdir()) == []
