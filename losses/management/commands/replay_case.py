from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from bidding.verifying import Unproven, public_keys, read_json
from losses.replay.replaying import replay

MOST_MEBIBYTES = 1024


class Command(BaseCommand):
    help = "Replay an auditor's export of a case, offline: its receipts, winners and allocations."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("export", type=Path, metavar="EXPORT")
        parser.add_argument("--keys", type=Path, required=True, help="as /api/v1/keys/ gives them")

    def handle(self, *args: str, export: Path, keys: Path, **options: Any) -> None:
        try:
            trusted = public_keys(read_json(path := keys))
            found = replay(read_json(path := export, mebibytes=MOST_MEBIBYTES), trusted)
        except Unproven as error:
            raise CommandError(f"{path}: {error}") from error
        for what, faults in found.checked.items():
            self.stdout.write(f"{what}: {'FAILED' if faults else 'holds'}")
            for fault in faults:
                self.stdout.write(f"  {fault}")
        for note in found.notes:
            self.stdout.write(f"Note: {note}")
        if found.faults:
            raise CommandError("The case does not replay.")
        self.stdout.write("The case replays." if found.checked else "There is nothing to replay.")
