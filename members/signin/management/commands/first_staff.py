from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from groundwork.refusals import Refusal
from members.signin.staffing import open_first_staff

FIELDS = ("username", "name", "email")


class Command(BaseCommand):
    help = "Open the first two staff accounts, and print the links that set their passwords."

    def add_arguments(self, parser: CommandParser) -> None:
        for officer in ("--first", "--second"):
            parser.add_argument(officer, nargs=3, required=True, metavar=("ID", "NAME", "EMAIL"))

    def handle(self, *args: Any, **options: Any) -> None:
        people = [dict(zip(FIELDS, options[each], strict=True)) for each in ("first", "second")]
        try:
            opened = open_first_staff(people)
        except Refusal as refusal:
            raise CommandError(refusal.message) from refusal
        for username, link in opened.items():
            self.stdout.write(f"{username}: {settings.SITE_URL}{link}")
