"""A small HTTP client for loopback. It shares the cores with the servers, so it does little."""

import asyncio
import re
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from auction_platform.launcher.ports import LOOPBACK

PATIENCE_SECONDS = 30
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)

# The bytes of the request with this number.
Requests = Callable[[int], bytes]


@dataclass(frozen=True, slots=True)
class Answer:
    status: int
    head: bytes
    body: bytes
    seconds: float


def request(method: str, path: str, headers: Mapping[str, str], body: str = "") -> bytes:
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    head = f"{method} {path} HTTP/1.1\r\nHost: {LOOPBACK}\r\nContent-Length: {len(body)}\r\n{lines}"
    return f"{head}\r\n{body}".encode()


class Connection(asyncio.Protocol):
    @classmethod
    async def to(cls, port: int) -> "Connection":
        return (await asyncio.get_running_loop().create_connection(cls, LOOPBACK, port))[1]

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.WriteTransport)
        self.transport, self.unread = transport, b""
        self._answer: asyncio.Future[Answer] | None = None

    def send(self, message: bytes) -> asyncio.Future[Answer]:
        self._sent_at = time.perf_counter()
        self._answer = asyncio.get_running_loop().create_future()
        self.transport.write(message)
        return self._answer

    def data_received(self, data: bytes) -> None:
        self.unread += data
        head, whole, body = self.unread.partition(b"\r\n\r\n")
        if not whole or self._answer is None or self._answer.done():
            return
        length = int(found[1]) if (found := LENGTH.search(head)) else 0
        if len(body) >= length:
            self.unread, seconds = body[length:], time.perf_counter() - self._sent_at
            self._answer.set_result(Answer(int(head[9:12]), head, body[:length], seconds))

    def connection_lost(self, error: Exception | None) -> None:
        if self._answer and not self._answer.done():
            self._answer.set_exception(error or ConnectionError("The server hung up."))


async def saturate(
    port: int, requests: Requests, *, connections: int, seconds: float, most: int = 10**6
) -> list[Answer]:
    """Each connection sends its next request as soon as it has the last answer."""
    answers, numbers, end = [], count(), time.perf_counter() + seconds

    async def keep_busy() -> None:
        connection = await Connection.to(port)
        while time.perf_counter() < end and (number := next(numbers)) < most:
            answers.append(await connection.send(requests(number)))
        connection.transport.close()

    async with asyncio.timeout(seconds + PATIENCE_SECONDS):
        await asyncio.gather(*(keep_busy() for _ in range(connections)))
    return answers


async def at_times(port: int, requests: Requests, times: Iterable[float]) -> list[Answer]:
    """Each on a new connection, at its own time on the wall clock, however slow the others are."""

    async def send(number: int, at: float) -> Answer:
        await asyncio.sleep(at - time.time())
        connection = await Connection.to(port)
        async with asyncio.timeout(PATIENCE_SECONDS):
            answer = await connection.send(requests(number))
        connection.transport.close()
        return Answer(answer.status, answer.head, answer.body, time.time() - at)

    return list(await asyncio.gather(*(send(*each) for each in enumerate(times))))


def require(answers: Sequence[Answer], *statuses: int) -> None:
    for answer in answers:
        if answer.status not in statuses:
            raise RuntimeError(f"A request got {answer.status}: {answer.body[:300]!r}")


def percentile_ms(answers: Sequence[Answer], percent: int) -> float:
    seconds = sorted(answer.seconds for answer in answers)
    return round(1000 * seconds[len(seconds) * percent // 100], 1)
