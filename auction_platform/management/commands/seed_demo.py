from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import transaction

from auction_platform.demo import cast, stories
from bidding.models import Round
from groundwork import clock
from members.models import User

# After a shorter pause, a visitor is probably still in the middle of the last round.
PAUSE = timedelta(hours=1)


class Command(BaseCommand):
    help = "Fill an empty database with the demo, see that a round is open, and list the accounts."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        if settings.PRODUCTION or not settings.DEMO_MODE:
            raise CommandError("The demo needs DEMO_MODE=1, and is not for PRODUCTION.")
        if not User.objects.filter(is_demo=True).exists():
            if User.objects.exists():
                raise CommandError("This database has real accounts. Start it with DEMO_MODE=0.")
            cast.assemble()
            stories.finished_case()
            for scene in cast.scene_modules():
                scene.seed()
            stories.open_default()
        elif not Round.objects.filter(closes_at__gt=clock.now() - PAUSE).exists():
            stories.open_default()
        self.stdout.write(f"Demo accounts (password: {cast.PASSWORD}):")
        for username, _role, name, _name_zh in cast.playable():
            self.stdout.write(f"  {username:<9}{name}")
