from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from groundwork.roles import Role
from members.models import User
from members.signin.links import reset_credentials


class Command(BaseCommand):
    help = (
        "Void an officer's password and app, when too few staff can sign in to do it on the site."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", help="the officer's operator ID")

    def handle(self, *args: Any, **options: Any) -> None:
        staff = User.objects.filter(role=Role.STAFF, is_active=True)
        if not (user := staff.filter(username__iexact=options["id"]).first()):
            raise CommandError(f"No active member of staff has the ID {options['id']}.")
        link = reset_credentials(user=user, actor=None)
        self.stdout.write(f"{user.username}: {settings.SITE_URL}{link}")
