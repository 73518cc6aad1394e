"""Real sockets in this process, on the real Redis. Their tests need a database that commits."""

import asyncio
import threading
from contextlib import contextmanager

from asgiref.sync import sync_to_async
from asgiref.testing import ApplicationCommunicator
from channels.layers import get_channel_layer
from django.db import connections

from auction_platform.sockets import sockets
from groundwork import live
from members.models import Member

PATIENCE = 60
PONG = '{"event": "pong"}'
CLOSED = "closed"


class Sockets:
    def __init__(self, loop):
        self.loop = loop
        self.open = {}

    def run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result(PATIENCE)

    def connect(self, name, client, *, path="/ws/updates/", origin="http://localhost"):
        """Returns whether the socket was accepted."""
        cookie = f"sessionid={client.session.session_key}" if client else ""
        headers = [(b"origin", origin.encode()), (b"cookie", cookie.encode())]
        return self.run(
            self._connect(name, {"type": "websocket", "path": path, "headers": headers})
        )

    def heard(self):
        """What each socket has been sent. Markers follow the signals, so no test has to sleep."""
        members = Member.objects.values_list("pk", flat=True)
        audiences = [*live.REVIEWERS, *map(live.member, members)]
        layer = get_channel_layer()
        marker = self.run(layer.new_channel())
        self.run(layer.group_add("marker", marker))
        # Signals leave in unordered batches. The second marker is in a batch after all of them.
        for _batch in range(2):
            live.tell(["marker"])
            self.run(layer.receive(marker))
        self.run(layer.group_discard("marker", marker))
        for audience in audiences:
            self.run(layer.group_send(audience, {"type": "websocket.receive", "text": "ping"}))
        return {name: self.run(self._until_pong(socket)) for name, socket in self.open.items()}

    async def _connect(self, name, scope):
        socket = ApplicationCommunicator(sockets, scope)
        await socket.send_input({"type": "websocket.connect"})
        if accepted := (await socket.receive_output(PATIENCE))["type"] == "websocket.accept":
            self.open[name] = socket
        else:
            await self._end(socket)
        return accepted

    async def _until_pong(self, socket):
        texts = []
        while (text := (await socket.receive_output(PATIENCE)).get("text", CLOSED)) != PONG:
            texts.append(text)
        return texts

    async def _end(self, socket):
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(PATIENCE)

    async def close(self):
        for socket in self.open.values():
            await self._end(socket)
        await get_channel_layer().flush()
        await sync_to_async(connections.close_all)()


@contextmanager
def listening():
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    listeners = Sockets(loop)
    try:
        yield listeners
    finally:
        listeners.run(listeners.close())
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
