from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from bidding import proofs
from bidding.verifying import Unproven, check_counted, public_keys, read_json, signed_content


class Command(BaseCommand):
    help = "Check receipts against the CCP's public keys and a round's closing record, offline."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("receipts", nargs="+", type=Path, metavar="RECEIPT")
        parser.add_argument("--keys", type=Path, required=True, help="as /api/v1/keys/ gives them")
        parser.add_argument("--closing-record", type=Path, help="to check that each was counted")

    def handle(
        self,
        *args: str,
        receipts: list[Path],
        keys: Path,
        closing_record: Path | None,
        **options: Any,
    ) -> None:
        record, path = None, keys
        try:
            trusted = public_keys(read_json(keys))
            if closing_record:
                record = signed_content(
                    read_json(path := closing_record), proofs.CLOSING_RECORD, trusted
                )
        except Unproven as error:
            raise CommandError(f"{path}: {error}") from error
        failures = 0
        for path in receipts:
            try:
                receipt = signed_content(read_json(path), proofs.RECEIPT, trusted)
                if record:
                    check_counted(receipt, record)
                verdict = "signed, and in the closing record" if record else "signed"
            except Unproven as error:
                verdict, failures = f"FAILED: {error}", failures + 1
            self.stdout.write(f"{path}: {verdict}")
        if failures:
            raise CommandError(f"{failures} of {len(receipts)} receipts failed.")
