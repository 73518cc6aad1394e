import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from portfolios.files import read_portfolio
from tables.limits import MAX_BYTES
from tables.problems import Unreadable


class Command(BaseCommand):
    help = "Read portfolio files as the upload page does, and print one line of JSON for each."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        escape = (sys.stdout.encoding or "").lower() != "utf-8"
        failed = False
        for path in options["files"]:
            answer = check_file(path)
            failed |= "error" in answer
            self.stdout.write(json.dumps(answer, ensure_ascii=escape))
        if failed:
            sys.exit(1)


def check_file(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            # One byte past the limit is enough for the reader to refuse it.
            portfolio = read_portfolio(file.read(MAX_BYTES + 1))
    except OSError as error:
        return {"error": f"Cannot read {str(path)!r}: {error.strerror}."}
    except Unreadable as refusal:
        return {"error": str(refusal)}
    return {
        "product": portfolio.product,
        "positions": portfolio.positions,
        "warnings": [warning.render() for warning in portfolio.warnings],
    }
