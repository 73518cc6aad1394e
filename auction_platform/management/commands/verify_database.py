from typing import Any

from django.core.management import BaseCommand, CommandError

from auction_platform.integrity import CHECKS, unapplied_migrations
from bidding.models import Bid
from cases.models import Case
from oversight.models import AuditEntry


class Command(BaseCommand):
    help = "Check a database, such as a restored one, with the site's keys. It writes nothing."

    def handle(self, *args: str, **options: Any) -> None:
        if missing := next(unapplied_migrations(), None):
            raise CommandError(f"The database is not of this release: {missing}.")
        last = AuditEntry.objects.values_list("at", flat=True).first()
        self.stdout.write(
            f"Cases: {Case.objects.count()}. Bids: {Bid.objects.count()}. "
            f"Last audit entry: {last.isoformat() if last else 'none'}."
        )
        failed = False
        for claim, check in CHECKS.items():
            faults = list(check())
            failed |= bool(faults)
            self.stdout.write("\n  ".join([f"{claim}: {'FAILED' if faults else 'yes'}", *faults]))
        if failed:
            raise CommandError("The database does not hold.")
        self.stdout.write("The database holds.")
