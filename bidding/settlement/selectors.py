"""Who may see award notices and close-outs. The DMG sees no notice, since each has a name."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_noop

from bidding.models import CloseOut
from bidding.settlement.models import AwardNotice, Disposal
from cases.models import Case
from groundwork.clock import ClockTimestamp
from groundwork.phrases import Phrase
from members.models import Contribution, User
from oversight import audit

SAW_NOTICES = Phrase(
    "look.award_notices", gettext_noop("Looked at award notices of case %(case)s, with amounts.")
)
PUBLISHED = (CloseOut.Kind.TERMINATION, CloseOut.Kind.CASH_SETTLEMENT)
AWAITS_WINNER = Q(defaulted_at=None, payment_at=None, transfer_at=None)
UNSETTLED = Q(defaulted_at=None) & (Q(transfer_at=None) | Q(payment_at=None) & ~Q(amount=0))


def notices() -> QuerySet[AwardNotice]:
    return AwardNotice.objects.annotate(now=ClockTimestamp()).select_related(  # type: ignore[no-redef]
        "member", "lot__round__case__defaulter", "lot__portfolio"
    )


def notices_for(user: User) -> QuerySet[AwardNotice]:
    if user.member_id:
        return notices().filter(member=user.member_id)
    return notices() if user.oversees else notices().none()


def notice_for(user: User, notice_id: int) -> AwardNotice:
    return get_object_or_404(notices_for(user), pk=notice_id)


def record_look(user: User, shown: Iterable[AwardNotice]) -> None:
    """An award's amount is a bid's price."""
    for case in {notice.lot.round.case for notice in shown}:
        audit.record_look(SAW_NOTICES(case=case), actor=user, case_id=case.pk)


def read_notice(user: User, notice_id: int) -> AwardNotice:
    notice = notice_for(user, notice_id)
    record_look(user, [notice])
    return notice


def awaiting_a_case() -> QuerySet[AwardNotice]:
    """Winners in default that have no case yet. A guest is no member, so it can have none."""
    member, service = OuterRef("member"), OuterRef("lot__round__case__service")
    return notices().filter(
        Exists(Contribution.objects.filter(member=member, service=service)),
        ~Exists(
            Case.objects.filter(
                defaulter=member,
                service=service,
                kind=Case.Kind.MEMBER,
                discarded_at=None,
                closed_at=None,
            )
        ),
        defaulted_at__isnull=False,
    )


def disposals() -> QuerySet[Disposal]:
    return Disposal.objects.select_related(
        "close_out__portfolio__case__service", "close_out__portfolio__case__defaulter"
    )


def publications() -> QuerySet[Disposal]:
    """What Art. 37, 52, 64 and 65 give to the market."""
    return disposals().filter(close_out__kind__in=PUBLISHED)
