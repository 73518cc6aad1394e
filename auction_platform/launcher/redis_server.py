"""The embedded Redis."""

import secrets
import socket

from auction_platform.launcher import programs
from auction_platform.launcher.data_folder import DataFolder
from auction_platform.launcher.ports import LOOPBACK, Port
from auction_platform.launcher.process import Process


class Redis:
    """It saves nothing: whatever must last is a row in PostgreSQL."""

    def __init__(self, folder: DataFolder) -> None:
        self._password = secrets.token_hex(24)
        self._port = Port()
        self.url = f"redis://:{self._password}@{LOOPBACK}:{self._port.number}/0"
        # A file and not arguments, which any user could read in the list of processes.
        configuration = folder.write_secret(
            "redis.conf",
            f'bind {LOOPBACK}\nport {self._port.number}\nrequirepass {self._password}\nsave ""\n',
        )
        self.process = Process(
            "redis",
            [programs.redis(), "-"],
            {"LC_ALL": "C"},
            log=folder.log("redis"),
            folder=folder.path,
            stdin=configuration,
            holds=folder.holds,
        )

    def start(self) -> None:
        self._port.release()
        self.process.start()
        self.process.wait_until(self._is_ready)

    def close(self) -> None:
        self._port.release()
        self.process.stop()

    def _is_ready(self) -> bool:
        try:
            with socket.create_connection((LOOPBACK, self._port.number), timeout=1) as connection:
                connection.sendall(f"AUTH {self._password}\r\n".encode())
                return connection.recv(64).startswith(b"+OK")
        except OSError:
            return False
