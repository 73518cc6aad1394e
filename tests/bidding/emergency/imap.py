"""A real IMAP server on loopback."""

import imaplib
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.promises.racing import wait_until

USER, PASSWORD = "desk", "a-password-for-tests"


class Server:
    def __init__(self, port):
        self.port = port
        self.folder = "INBOX"
        self.settings = {
            "EMERGENCY_IMAP_HOST": "127.0.0.1",
            "EMERGENCY_IMAP_PORT": port,
            "EMERGENCY_IMAP_TLS": False,
            "EMERGENCY_IMAP_USER": USER,
            "EMERGENCY_IMAP_PASSWORD": PASSWORD,
            "EMERGENCY_DELIVERY_SECONDS": 0,
        }

    @contextmanager
    def client(self):
        with imaplib.IMAP4("127.0.0.1", self.port) as client:
            client.login(USER, PASSWORD)
            yield client

    def deliver(self, content, received_at=None):
        with self.client() as client:
            assert client.append(self.folder, None, received_at, content)[0] == "OK"

    def is_up(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@contextmanager
def imap_server(folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        server = Server(free.getsockname()[1])
    command = [
        Path(sys.executable).with_name("pymap"),
        *("--host", "127.0.0.1", "--port", str(server.port), "--no-tls"),
        *("--no-service", "managesieve", "--no-service", "admin"),
        *("--pid-file", folder / "pymap.pid"),
        *("dict", "--demo-user", USER, "--demo-password", PASSWORD),
    ]
    with subprocess.Popen(command) as process:
        try:
            wait_until(lambda: process.poll() is not None or server.is_up())
            assert process.poll() is None
            yield server
        finally:
            process.kill()
