"""A round stays sealed until every emergency form that came in time is dealt with."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.emergency import desk, mailbox
from bidding.emergency.models import Mailbox, Message, Waiver
from bidding.models import Phase, Round
from bidding.signals import about_to_unseal
from bidding.steps import admit_to_round, approved_round, propose_step, require_phase, take_round
from bidding.telling import tell_invited
from groundwork.figures import listing
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from members.models import User
from oversight import approvals
from oversight.models import Proposal

WAIVE = Phrase(
    "emergency.waive",
    gettext_noop("Let round %(round)s be unsealed although the emergency mailbox cannot be read."),
)
WAIVED = Phrase(
    "notice.mailbox_waived",
    gettext_noop(
        "The emergency mailbox cannot be read, and round %(round)s will be unsealed without it. "
        "If you mailed a form and have no receipt, tell the CCP at once. Reason: %(reason)s"
    ),
)


@dataclass(frozen=True)
class Hold:
    """What the emergency channel still owes a round."""

    round: Round
    mailbox: Mailbox | None
    waived: bool
    waiting: list[Message]

    @property
    def mailbox_unread(self) -> bool:
        if not self.mailbox:
            return False
        return not self.mailbox.read_at or self.mailbox.read_at < self._last_delivery(self.mailbox)

    @property
    def mailbox_down(self) -> bool:
        """It is unread, and the last try, made since the close, failed."""
        box = self.mailbox
        failed_at = box.failed_at if box and box.failure else None
        return bool(self.mailbox_unread and failed_at and failed_at >= self.round.closes_at)

    def _last_delivery(self, box: Mailbox) -> datetime:
        """Mail shows a moment after its stamp, and a slow clock stamps it in time for longer."""
        behind = max(timedelta(), -(box.clock_ahead or timedelta()))
        delay = timedelta(seconds=settings.EMERGENCY_DELIVERY_SECONDS)
        return self.round.closes_at + behind + delay


def hold_on(round: Round) -> Hold:
    # The mailbox first: all that a reading found was queued before the reading was recorded.
    box = mailbox.current()
    if settings.DEMO_MODE and box and not box.pk:
        # The demo's past rounds are played before any worker has started.
        box = None
    waiting = list(Message.objects.waiting_for(round).defer("sealed"))
    return Hold(round, box, Waiver.objects.filter(round=round).exists(), waiting)


def warnings(box: Mailbox | None) -> list[str]:
    """What would keep the emergency channel from working, for staff to put right beforehand."""
    found = []
    if (count := desk.staff().count()) < desk.KEYERS + desk.DECIDERS:
        text = _(
            "An emergency bid takes four staff: two to key it, and two others to decide the "
            "round. Only %(count)s can sign in. If a form comes, the round cannot be unsealed "
            "until there are four."
        )
        found.append(text % {"count": count})
    elif desk.officers().count() < desk.KEYERS:
        found.append(_("The emergency desk has fewer than the two officers that a form takes."))
    if box and not settings.EMERGENCY_ADDRESS:
        found.append(_("The emergency form names no address to mail it to. Set EMERGENCY_ADDRESS."))
    if box and box.failure:
        found.append(_("The emergency mailbox cannot be read: %(cause)s") % {"cause": box.failure})
    if box and box.clock_differs:
        text = _(
            "The mailbox's clock differs from the platform's by %(seconds)s seconds (plus means "
            "that it is ahead). Forms count by the mailbox's time, so have it put right."
        )
        found.append(text % {"seconds": f"{box.seconds_ahead:+d}"})
    elif box and box.clock_checked_at and box.clock_ahead is None:
        found.append(_("The mailbox's clock could not be compared with the platform's."))
    return found


def _lock_queue() -> None:
    """Wait for any message that is being queued, and keep new ones out until the commit."""
    with connection.cursor() as cursor:
        cursor.execute(f"LOCK TABLE {Message._meta.db_table} IN SHARE MODE")


@receiver(about_to_unseal)
def hold_back(round: Round, **_kwargs: Any) -> None:
    _lock_queue()
    hold = hold_on(round)
    if hold.waiting:
        text = _(
            "The emergency desk has yet to deal with what came while this round was open: "
            "%(messages)s."
        )
        raise OutOfOrder("emergency_forms_waiting", text % {"messages": listing(hold.waiting)})
    if hold.mailbox_unread and not hold.waived:
        text = _(
            "The emergency mailbox has not been read since the close. Wait a few seconds. If it "
            "is down, two staff can go on without it, from the round's page."
        )
        raise OutOfOrder("mailbox_unread", text)


def _check_waiver(round: Round) -> None:
    require_phase(round, Phase.CLOSED, rule=_("Only a closed round can be unsealed."))
    hold = hold_on(round)
    if hold.waived:
        raise OutOfOrder("already_waived", _("This round already goes on without the mailbox."))
    if not hold.mailbox_down:
        text = _("This is only for a mailbox that has failed since the close, and is still unread.")
        raise OutOfOrder("mailbox_not_down", text)


@transaction.atomic
def propose_waiver(*, actor: User, round: Round, reason: str) -> Proposal:
    round = take_round(round, actor)
    _check_waiver(round)
    approvals.require_reason(reason, _("Give a reason. The members will read it."))
    return propose_step(WAIVE, round, actor, reason)


@approvals.carries_out(WAIVE, admit=admit_to_round)
def _waive(proposal: Proposal, actor: User) -> None:
    round = approved_round(proposal)
    _check_waiver(round)
    Waiver.objects.create(round=round)
    tell_invited(round, WAIVED(round=round, reason=proposal.reason))
