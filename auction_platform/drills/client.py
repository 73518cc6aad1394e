"""The API, as one account's own system would call it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import httpx

PATIENCE_SECONDS = 120
POLL_SECONDS = 0.25

Json = dict[str, Any]


class DrillError(Exception):
    """The drill cannot go on."""


class Refused(DrillError):
    def __init__(self, call: str, refusal: Json) -> None:
        super().__init__(f"{call} was refused: {refusal['detail']} ({refusal['code']})")
        self.code = refusal["code"]


def connect(url: str) -> httpx.Client:
    # Without the environment, so that no proxy is handed the tokens.
    return httpx.Client(
        base_url=f"{url.rstrip('/')}/api/v1/", timeout=PATIENCE_SECONDS, trust_env=False
    )


@dataclass(frozen=True)
class Caller:
    http: httpx.Client
    token: str

    def get(self, path: str) -> Json:
        return self.send("GET", path)

    def post(self, path: str, **body: Any) -> Json:
        return self.send("POST", path, json=body)

    def rows(self, path: str) -> list[Json]:
        """Every page of a list."""
        page = self.get(path)
        return page["results"] + (self.rows(page["next"]) if page["next"] else [])

    def send(self, method: str, path: str, *, key: str = "", **content: Any) -> Json:
        call = f"{method} {path}"
        headers = {"Authorization": f"Bearer {self.token}"}
        if key:
            headers["Idempotency-Key"] = key
        try:
            answer = self.http.request(method, path, headers=headers, **content)
        except httpx.HTTPError as error:
            raise DrillError(f"{call} got no answer: {error}") from error
        if answer.is_success:
            return answer.json() if answer.content else {}
        if answer.is_client_error and answer.headers.get("Content-Type") == "application/json":
            raise Refused(call, answer.json())
        raise DrillError(f"{call} was answered with status {answer.status_code}.")


def wait_for(what: str, happened: Callable[[], bool], *, due_in: float = 0) -> None:
    deadline = time.monotonic() + due_in + PATIENCE_SECONDS
    while not happened():
        if time.monotonic() > deadline:
            raise DrillError(f"Gave up waiting for {what}.")
        time.sleep(POLL_SECONDS)
