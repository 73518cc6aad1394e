"""The files of deploy/, set up as docs/installation.md says. Only paths, ports and secrets differ.

There is no systemd here: each unit's own command is run, with the environment that it names.
"""

import os
import re
import shlex
import shutil
import socket
import ssl
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest

from auction_platform.launcher import programs
from auction_platform.launcher.backing import Backing, connected, isolated
from auction_platform.launcher.data_folder import throw_away_folder
from auction_platform.launcher.keys import new_keys
from auction_platform.launcher.ports import Port
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import ROOT, module_command

DEPLOY = ROOT / "deploy"
COMMAND = module_command("auction_platform.launcher")
PASSWORDS = {"OWNER_PASSWORD": "of-the-owner", "APP_PASSWORD": "of-the-app"}
METRICS_TOKEN = "of-prometheus"
UNITS = ("web@8001", "web@8002", "sockets@8011", "worker@1", "worker@2", "beat")
# In place of Debian's /etc/nginx/nginx.conf.
NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    types {{ text/html html; application/json json; }}
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    {site}
}}
"""


def find_nginx():
    return shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip(
        "No nginx. Install it (Debian: sudo apt-get install nginx)."
    )


def call(command, environment, *, check=True):
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert not (check and result.returncode), result.stdout + result.stderr
    return result


def postgres_program(name, *arguments, **variables):
    return call([programs.postgres() / "bin" / name, *arguments], variables)


class Servers:
    """An empty PostgreSQL with the two roles, and a Redis."""

    def __init__(self, folder, backing):
        self.folder, self.backing = folder, backing
        backing.start(lambda step: None)
        superuser = backing.environment["DATABASE_URL"]
        postgres_program("psql", "-X", "-f", DEPLOY / "roles.sql", superuser, **PASSWORDS)
        address = f"127.0.0.1:{httpx.URL(superuser).port}/auction_platform"
        self.owner = f"postgresql://auction_owner:{PASSWORDS['OWNER_PASSWORD']}@{address}"
        self.app = f"postgresql://auction_app:{PASSWORDS['APP_PASSWORD']}@{address}"


@contextmanager
def empty_servers():
    with throw_away_folder() as folder, Backing(folder, isolated(os.environ)) as backing:
        yield Servers(folder, backing)


class Installation:
    def __init__(self, servers):
        self.servers, self.path = servers, servers.folder.path
        self.ports = {shipped: Port() for shipped in ("80", "443", "8001", "8002", "8011")}
        self.url = f"https://localhost:{self.ports['443'].number}"
        self.processes = {}
        lines = shlex.split((DEPLOY / "environment.example").read_text(), comments=True)
        example = dict(line.split("=", 1) for line in lines)
        filled_in = new_keys() | {
            "SITE_URL": self.url,
            "DATABASE_URL": servers.app,
            "REDIS_URL": servers.backing.environment["REDIS_URL"],
            "METRICS_TOKEN": METRICS_TOKEN,
        }
        assert filled_in.keys() <= example.keys()
        self.environment = connected(isolated(os.environ), example | filled_in)
        (self.path / "tls").mkdir()

    def manage(self, *arguments, check=True, **variables):
        return call([*COMMAND, "manage", *arguments], self.environment | variables, check=check)

    def unit_command(self, unit):
        kind, at, instance = unit.partition("@")
        text = (DEPLOY / "systemd" / f"auction-{kind}{at}.service").read_text()
        program, *words = re.search("^ExecStart=(.*)", text, re.M)[1].split()
        assert program == "/opt/auction-platform/bin/auction-platform"
        port = self.ports[instance].number if instance in self.ports else instance
        (runtime := self.path / unit).mkdir(exist_ok=True)
        meanings = {"%t/%N": str(runtime), "%i": str(port)}
        return [*COMMAND, *(meanings.get(word, word) for word in words)]

    def _nginx_command(self):
        site = (DEPLOY / "nginx.conf").read_text()
        for shipped, port in self.ports.items():
            address = rf"(listen|server) (127\.0\.0\.1:)?{shipped}\b"
            site = re.sub(address, rf"\1 127.0.0.1:{port.number}", site)
        for shipped, here in {
            "auctions.ccp.example": "localhost",
            "/etc/auction-platform/pages": DEPLOY / "pages",
            "/etc/auction-platform": self.path,
            "/var/log/nginx": self.path / "logs",
        }.items():
            site = site.replace(shipped, str(here))
        (self.path / "nginx.conf").write_text(NGINX.format(site=site))
        return [find_nginx(), "-e", "stderr", "-p", self.path, "-c", self.path / "nginx.conf"]

    @contextmanager
    def running(self):
        commands = {unit: self.unit_command(unit) for unit in UNITS}
        commands["nginx"] = self._nginx_command()
        for port in self.ports.values():
            port.release()
        with ExitStack() as cleanup:
            for name, command in commands.items():
                log = self.servers.folder.log(name)
                process = self.processes[name] = Process(name, command, self.environment, log=log)
                cleanup.callback(process.kill)
                process.start()
            self.processes["nginx"].wait_until(lambda: self._listens("443"))
            for unit in UNITS[:3]:
                self.processes[unit].wait_until(lambda unit=unit: self._answers(unit[-4:]))
            yield

    def _listens(self, shipped):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.ports[shipped].number)) == 0

    def _answers(self, shipped):
        with suppress(httpx.TransportError):
            return self.ask_instance(shipped, "/healthz/database").is_success
        return False

    def ask_instance(self, shipped, path, token=METRICS_TOKEN):
        """As monitoring does, past nginx."""
        url = f"http://127.0.0.1:{self.ports[shipped].number}{path}"
        headers = {"Authorization": f"Bearer {token}"}
        return httpx.get(url, headers=headers, timeout=60, trust_env=False)

    def tls(self, certificate=None):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(self.path / "tls" / "client-authorities.pem")
        if certificate:
            context.load_cert_chain(self.path / "tls" / certificate)
        return context

    def client(self, certificate=None, token=None):
        headers = {"Origin": self.url} | ({"Authorization": f"Bearer {token}"} if token else {})
        tls = self.tls(certificate)
        return httpx.Client(
            base_url=self.url, verify=tls, headers=headers, timeout=60, trust_env=False
        )
