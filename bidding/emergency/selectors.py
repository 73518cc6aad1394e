"""What staff and the auditor may know of the queue. Its contents come from `desk.py` alone."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.shortcuts import get_object_or_404

from bidding.emergency.models import Finding, Keying, Message
from bidding.models import Lot, Round

# A form this long after a close is still offered that round's lots, so as to be refused as late.
LATENESS = timedelta(days=7)


def queue() -> QuerySet[Message]:
    """What waits comes first, oldest first."""
    findings = Finding.objects.select_related("member", "lot__round", "lot__portfolio")
    return (
        Message.objects.select_related("member", "uploader")
        .prefetch_related(
            Prefetch("findings", findings),
            Prefetch("keyings", Keying.objects.defer("sealed").select_related("officer")),
        )
        .defer("sealed")
        .order_by(
            Exists(Finding.objects.filter(message=OuterRef("pk"), final=True)), "received_at", "id"
        )
    )


def message(message_id: int) -> Message:
    return get_object_or_404(queue(), pk=message_id)


def lots_for(message: Message) -> QuerySet[Lot]:
    lots = Lot.objects.filter(round__closes_at__gt=message.received_at - LATENESS)
    announced = lots.exclude(round__state=Round.State.DRAFT)
    return announced.select_related("round", "portfolio").order_by("-round_id", "id")
