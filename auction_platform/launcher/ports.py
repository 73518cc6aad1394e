"""Ports on loopback."""

import errno
import socket

from auction_platform.launcher.console import LaunchError

LOOPBACK = "127.0.0.1"


class Port:
    """A port that is kept from others until its server is about to start.

    granian binds with SO_REUSEPORT, so a second site on the same port would not fail: the two
    would share its requests.
    """

    def __init__(self, number: int = 0) -> None:
        """Reserve the given port, or for 0 any free one."""
        self._socket = socket.socket()
        try:
            if number:
                # The closed connections of the last run linger, and do not count as a taken port.
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind((LOOPBACK, number))
            if number:
                self._socket.listen()
        except OSError as error:
            self._socket.close()
            taken = error.errno == errno.EADDRINUSE
            cause = "is already in use" if taken else f"cannot be used ({error.strerror})"
            raise LaunchError(f"Port {number} {cause}. Choose another with --port.") from None
        self.number: int = self._socket.getsockname()[1]

    def release(self) -> None:
        self._socket.close()
