from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from auction_platform.drills.accounts import require_no_accounts
from auction_platform.drills.books import read_books
from auction_platform.drills.catalogue import script_named
from auction_platform.drills.checks import faults_in
from auction_platform.drills.client import DrillError, connect
from auction_platform.drills.report import report, verdicts
from auction_platform.drills.steps import Drill

FIRST_WINDOW_SECONDS = 5


class Command(BaseCommand):
    help = "Play a whole default through the API of an empty site, and check the books."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", nargs="?", default="irs")
        parser.add_argument("--url", required=True, help="the site that runs on this database")

    def handle(self, *args: Any, name: str, url: str, **options: Any) -> None:
        try:
            play = script_named(name)
            require_no_accounts()
            with connect(url) as http:
                faults = play(drill := Drill(name, http, self._say, FIRST_WINDOW_SECONDS))
                if faults is None:
                    faults = faults_in(books := read_books(drill))
                    self._say("\n".join(report(books)))
        except DrillError as error:
            raise CommandError(str(error)) from error
        self._say("\n".join(verdicts(faults)))
        if any(faults.values()):
            raise CommandError("The books do not balance.")
        self._say("\nThe drill ran to its end, and the books balance.")

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
