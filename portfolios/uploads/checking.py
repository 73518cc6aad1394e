"""Reading an upload's file into the fields of its row, and getting the contents back out."""

import json
import zlib
from collections.abc import Callable, Iterable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from cases.models import Case
from portfolios.files import PortfolioFile, ValuationFile
from portfolios.models import Upload
from portfolios.storing import read_for_case
from portfolios.summary import summarise
from tables.problems import Problem

SHOWN_POSITIONS = 20


def check(case: Case, file: bytes, progress: Callable[[int], None] | None = None) -> dict[str, Any]:
    """Raises Unreadable."""
    content = read_for_case(case, file, progress)
    valuation, positions = content.valuation, content.positions
    figures = {name: getattr(valuation, name) for name in ("as_of", "value", "risk")}
    return {
        "state": Upload.State.CHECKED,
        "rows_read": len(positions),
        "problems": _stored(content.warnings),
        "understood": zlib.compress(json.dumps(positions).encode(), level=1),
        "preview": {
            "product": content.product,
            "account": content.account,
            "position_count": len(positions),
            "first_positions": positions[:SHOWN_POSITIONS],
            "summary": summarise(content.product, positions),
            **{name: None if figure is None else str(figure) for name, figure in figures.items()},
            "dv01": valuation.dv01,
            "curves": valuation.curves,
        },
    }


def refusal(errors: Iterable[Problem]) -> dict[str, Any]:
    return {"state": Upload.State.FAILED, "problems": _stored(errors)}


def problems_of(upload: Upload) -> list[Problem]:
    return [Problem(**stored) for stored in upload.problems]


def unpack(upload: Upload) -> PortfolioFile:
    shown = upload.preview
    valuation = ValuationFile(
        value=shown["value"] and Decimal(shown["value"]),
        risk=shown["risk"] and Decimal(shown["risk"]),
        as_of=shown["as_of"] and date.fromisoformat(shown["as_of"]),
        dv01=shown["dv01"],
        curves=shown["curves"],
    )
    positions = json.loads(zlib.decompress(upload.understood))
    return PortfolioFile(
        shown["product"], positions, shown["account"], valuation, problems_of(upload)
    )


def _stored(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [asdict(problem) for problem in problems]
