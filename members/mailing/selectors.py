from datetime import timedelta

from django.db.models import Q, QuerySet

from groundwork import clock
from members.mailing.models import Mail

PATIENCE = timedelta(minutes=2)
REMEMBERED = timedelta(days=7)


def undelivered() -> QuerySet[Mail]:
    now = clock.now()
    return Mail.objects.filter(
        Q(state=Mail.State.WAITING, queued_at__lt=now - PATIENCE)
        | Q(state=Mail.State.FAILED, due_at__gt=now - REMEMBERED)
    )
