import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from rulebooks.calculate import KINDS
from rulebooks.errors import InputError
from rulebooks.json_files import read_document


class Command(BaseCommand):
    help = "Recompute results from JSON files, one line of JSON for each. See docs/calculate.md."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(KINDS), help="what to calculate")
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a JSON document")

    def handle(self, *args: str, kind: str, files: list[Path], **options: Any) -> None:
        refusals = []
        for path in files:
            try:
                answer = KINDS[kind](read_document(path))
            except InputError as error:
                answer = {"error": str(error)}
                refusals.append(f"{path}: {error}")
            self.stdout.write(json.dumps(answer))
        if refusals:
            raise CommandError("\n".join(refusals))
