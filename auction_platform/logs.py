"""One line of JSON for each record, with no price in it.

Any message may quote what a bidder sent, and a library's cannot be reviewed in advance. So no
digit of a message is written, and of an exception only its type and where it was raised.
"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from logging import LogRecord
from traceback import walk_tb
from typing import Any

from pythonjsonlogger.json import JsonFormatter

NUMBER = re.compile(r"\d(?:[\d.,]*\d)?")


def _kind(error: BaseException) -> str:
    return f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")


def _chain(error: BaseException | None) -> Iterator[dict[str, Any]]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        frames = walk_tb(error.__traceback__)
        yield {
            "type": _kind(error),
            **({"sqlstate": state} if (state := getattr(error, "sqlstate", None)) else {}),
            "frames": [f"{at.f_code.co_filename}:{n} {at.f_code.co_name}" for at, n in frames],
        }
        error = error.__cause__ or error.__context__


def _event(record: LogRecord) -> dict[str, Any]:
    if (request := getattr(record, "request", None)) is not None:
        # The route and not the path, which may be a mailed link.
        match = getattr(request, "resolver_match", None)
        return {
            "message": "A request was refused or failed.",
            "method": NUMBER.sub("#", request.method or ""),
            "route": match.route if match else None,
            "status": getattr(record, "status_code", None),
        }
    if isinstance(task := getattr(record, "data", None), dict) and record.exc_info:
        return {"message": "A task failed.", "task": task.get("name")}
    # Money is never an int, and a row's id always is.
    ids = [each for each in record.args or () if type(each) is int]
    return {"message": NUMBER.sub("#", record.getMessage()), **({"ids": ids} if ids else {})}


class Priceless(JsonFormatter):
    def format(self, record: LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            **_event(record),
        }
        if record.exc_info:
            line["exceptions"] = list(_chain(record.exc_info[1]))
        return self.serialize_log_record(line)
