"""A real SMTP server on loopback."""

from contextlib import contextmanager
from email import message_from_bytes, policy
from queue import Queue

from aiosmtpd.controller import Controller

from auction_platform.launcher.ports import LOOPBACK, Port


class Mailbox:
    def __init__(self):
        self.messages = Queue()
        #: By address, the server's answer in place of taking the mail.
        self.refusals = {}
        port = Port()
        self.port = port.number
        port.release()

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.messages.put(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    @contextmanager
    def serving(self):
        server = Controller(
            self, LOOPBACK, self.port, server_hostname="localhost", ready_timeout=60
        )
        server.start()
        try:
            yield self
        finally:
            server.stop()
