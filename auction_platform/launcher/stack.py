"""A whole site on this machine. Serving, drills and tests all start it the same way."""

import http.client
import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager

from auction_platform.launcher.backing import BACKING_VARIABLES, Backing, is_on, isolated
from auction_platform.launcher.console import LaunchError
from auction_platform.launcher.data_folder import DataFolder, throw_away_folder
from auction_platform.launcher.ports import LOOPBACK, Port
from auction_platform.launcher.process import PATIENCE_SECONDS, Process
from auction_platform.launcher.project import ROOT, manage_command
from auction_platform.launcher.services import SERVICES, service_command, service_variables

Report = Callable[[str], None]


class Stack:
    """Its processes are named postgres, redis, web, sockets, worker and beat."""

    def __init__(self, folder: DataFolder, backing: Backing, web: Port, sockets: Port) -> None:
        self.folder = folder
        self.url = f"http://{LOOPBACK}:{web.number}"
        self.environment = backing.environment | {"SOCKET_PORT": str(sockets.number)}
        self.environment.setdefault("SITE_URL", self.url)
        if hosts := self.environment.get("ALLOWED_HOSTS"):
            self.environment["ALLOWED_HOSTS"] = f"{hosts},{LOOPBACK}"
        # What `seed_demo` printed.
        self.accounts = ""
        self._backing = backing
        self._ports = {"web": web, "sockets": sockets}
        self._application = {name: self._service(name) for name in SERVICES}

    @property
    def processes(self) -> dict[str, Process]:
        servers = self._backing.servers.items()
        return {name: each.process for name, each in servers if each.process} | self._application

    def start(self, name: str) -> None:
        """Start one process. Only postgres and redis are sure to be ready on return."""
        if name in self._backing.servers:
            self._backing.servers[name].start()
            return
        if name in self._ports:
            self._ports[name].release()
        self._application[name].start()

    def stop(self, name: str) -> None:
        self.processes[name].stop()

    def kill(self, name: str) -> None:
        self.processes[name].kill()

    def manage(self, *arguments: str, check: bool = True) -> subprocess.CompletedProcess[str]:
        """Run a management command on this site, and capture its output."""
        result = subprocess.run(
            manage_command(*arguments),
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if check and result.returncode:
            raise LaunchError(f"{' '.join(arguments)} failed:\n{result.stdout}{result.stderr}")
        return result

    def require_alive(self) -> None:
        for process in self.processes.values():
            process.require_alive()

    def wait_until_healthy(self) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while unwell := self._unwell():
            self.require_alive()
            if time.monotonic() > deadline:
                raise self.processes[unwell].failure(f"was not healthy after {PATIENCE_SECONDS} s")
            time.sleep(0.2)
        self.require_alive()

    def _unwell(self) -> str | None:
        """The process whose log is the likeliest to say why the site is not up."""
        status, body = self._get("web", "/healthz")
        if status == 200:
            # Any answer will do: it shows that the application has loaded.
            return None if self._get("sockets", "/healthz/database")[0] else "sockets"
        try:
            parts = json.loads(body)
        except ValueError:
            return "web"
        return "worker" if parts.get("database") and parts.get("redis") else "web"

    def _get(self, name: str, path: str) -> tuple[int | None, bytes]:
        # http.client, unlike urllib, pays no heed to proxy variables.
        connection = http.client.HTTPConnection(LOOPBACK, self._ports[name].number, timeout=10)
        try:
            with closing(connection):
                connection.request("GET", path)
                response = connection.getresponse()
                return response.status, response.read()
        except (OSError, http.client.HTTPException):
            return None, b""

    def _service(self, name: str) -> Process:
        port, folder = self._ports[name].number if name in self._ports else 0, self.folder.path
        command = service_command(name, port=port, folder=folder)
        return self._logged(name, command, **service_variables(name, folder=folder))

    def _logged(self, name: str, command: list[str], **variables: str) -> Process:
        return Process(
            name,
            command,
            self.environment | variables,
            log=self.folder.log(name),
            folder=ROOT,
            holds=self.folder.holds,
        )

    def launch(self, report: Report) -> None:
        self._backing.start(report)
        report("Migrating the database")
        self._logged("migrate", manage_command("migrate", "--no-input")).run(check=True)
        self.folder.publish(
            {name: self._backing.supplied.get(name) for name in BACKING_VARIABLES}
            | {name: self.environment.get(name, "0") for name in ("DEMO_MODE", "SOCKET_PORT")}
            | {"SITE_URL": self.environment["SITE_URL"]}
        )
        if is_on("DEMO_MODE", self.environment):
            report("Preparing the demo")
            self._seed()
        report("Starting the web server, the sockets, the worker and its scheduler")
        for name in self._application:
            self.start(name)
        self.wait_until_healthy()

    def _seed(self) -> None:
        seeding = self._logged("seed_demo", manage_command("seed_demo"))
        with tempfile.TemporaryFile() as output:
            seeding.stdout = output
            seeding.run(check=True)
            output.seek(0)
            self.accounts = output.read().decode(errors="replace")

    def close(self) -> None:
        for process in self._application.values():
            process.ask_to_stop()
        for process in self._application.values():
            process.stop()


@contextmanager
def running_stack(
    folder: DataFolder, environment: Mapping[str, str], web: Port, report: Report
) -> Iterator[Stack]:
    """Start a site in a folder that the caller has claimed."""
    sockets = Port()
    with ExitStack() as cleanup:
        cleanup.callback(web.release)
        cleanup.callback(sockets.release)
        backing = cleanup.enter_context(Backing(folder, environment))
        stack = cleanup.enter_context(closing(Stack(folder, backing, web, sockets)))
        stack.launch(report)
        yield stack


@contextmanager
def throw_away_stack(
    environment: Mapping[str, str], settings: Mapping[str, str], report: Report
) -> Iterator[Stack]:
    """A site with servers and keys of its own, whatever the environment names."""
    with (
        throw_away_folder() as folder,
        running_stack(folder, isolated(environment) | dict(settings), Port(), report) as stack,
    ):
        yield stack
