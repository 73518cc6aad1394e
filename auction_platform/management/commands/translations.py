from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from auction_platform import translations


class Command(BaseCommand):
    help = "Update and compile the Chinese catalogue."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--check", action="store_true", help="change nothing, and fail unless it is complete"
        )

    def handle(self, *args: Any, check: bool, **options: Any) -> None:
        try:
            if not check:
                translations.update(settings.BASE_DIR)
            problems = translations.problems(settings.BASE_DIR)
        except translations.TranslationError as error:
            raise CommandError(str(error)) from None
        if not problems:
            self.stdout.write("The translations are complete.")
            return
        report = "\n".join([f"{len(problems)} to put right in {translations.PO_FILE}:", *problems])
        if check:
            raise CommandError(f"{report}\n`./run manage translations` updates and compiles it.")
        self.stdout.write(report)
