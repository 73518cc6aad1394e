"""An award is notified, then paid and transferred, or its winner is in default."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding import holdings
from bidding.announcing import check_ahead, check_not_overtaken, whole_seconds
from bidding.models import Award, Lot
from bidding.settlement.models import AwardNotice, Step
from bidding.settlement.selectors import notices
from bidding.signals import awarded
from cases.services import record_figures, take_case
from groundwork import clock, figures, live
from groundwork.calendar import business_days_after
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal

# Annex 4, II(iii)1.
DEADLINE_HOUR = 15

ISSUED = Phrase(
    "notice.award_issued",
    gettext_noop("Award notice %(notice)s is issued. It is to be settled by %(deadline)s."),
)
RECORDED = {
    Step.PAYMENT: Phrase(
        "award.paid",
        gettext_noop("The payment for award %(notice)s is recorded. Reference: %(reference)s"),
    ),
    Step.TRANSFER: Phrase(
        "award.transferred",
        gettext_noop("The transfer for award %(notice)s is recorded. Reference: %(reference)s"),
    ),
}
STRIKE_OUT = Phrase(
    "award.strike_out",
    gettext_noop("Strike out a record of award %(notice)s: %(step)s, reference %(reference)s."),
)
STRUCK_OUT = Phrase(
    "award.struck_out",
    gettext_noop("A record of award %(notice)s was made in error and is struck out: %(step)s."),
)
MOVE_DEADLINE = Phrase(
    "award.move_deadline",
    gettext_noop("Move the deadline of award %(notice)s from %(before)s to %(deadline)s."),
)
DEADLINE_MOVED = Phrase(
    "award.deadline_moved",
    gettext_noop("The deadline of award %(notice)s is now %(deadline)s. It was %(before)s."),
)
FLAG_DEFAULT = Phrase(
    "award.flag_default",
    gettext_noop(
        "Flag %(member)s as in default on award %(notice)s, which was due by %(deadline)s. "
        "It loses the award."
    ),
)
DEFAULTED = Phrase(
    "award.defaulted",
    gettext_noop(
        "%(member)s did not settle award %(notice)s by %(deadline)s. It is deemed to be in "
        "default, and loses the award (Art. 39, 54, 67)."
    ),
)


def usual_deadline(awarded_at: datetime) -> datetime:
    next_day = business_days_after(awarded_at, 1)
    return next_day.replace(hour=DEADLINE_HOUR, minute=0, second=0, microsecond=0)


@receiver(awarded)
def _issue_notices(lot: Lot, awards: Sequence[Award], **kwargs: Any) -> None:
    by_winner = defaultdict(list)
    for award in awards:
        by_winner[award.member].append(award)
    deadline = usual_deadline(clock.now())
    # In the order of rank, the ids would show each winner where it stood.
    for member in sorted(by_winner, key=lambda each: each.code):
        notice = AwardNotice.objects.create(
            lot=lot,
            member=member,
            volume=sum(award.volume for award in by_winner[member]),
            amount=sum(award.amount for award in by_winner[member]),
            deadline=deadline,
        )
        _tell_winner(notice, ISSUED(notice=notice, deadline=deadline))


def _tell_winner(notice: AwardNotice, news: Sentence) -> None:
    notify([notice.member_id], news, link=notice.get_absolute_url())


def _take(notice: AwardNotice, actor: User) -> AwardNotice:
    take_case(notice.lot.round.case, actor)
    notice = notices().get(pk=notice.pk)
    if notice.defaulted_at:
        raise OutOfOrder("award_forfeited", _("The winner is in default, and has lost this award."))
    return notice


def _take_proposed(proposal: Proposal, actor: User) -> AwardNotice:
    return _take(notices().get(pk=proposal.sentence["notice_id"]), actor)


def _propose(
    phrase: Phrase, notice: AwardNotice, actor: User, reason: str, **values: Any
) -> Proposal:
    approvals.require_reason(reason, _("Give the reason."))
    return approvals.propose(
        phrase(notice=notice, notice_id=notice.pk, **values),
        actor=actor,
        subject=notice.get_absolute_url(),
        case_id=notice.lot.round.case_id,
        reason=reason,
    )


def _change(notice: AwardNotice, news: Sentence, actor: User, **values: Any) -> None:
    """Whatever else was proposed for the notice rested on how it stood before."""
    AwardNotice.objects.filter(pk=notice.pk).update(**values)
    approvals.lapse(subject=notice.get_absolute_url(), actor=actor)
    _tell_winner(notice, news)
    case = notice.lot.round.case
    if "defaulted_at" in values:
        record_figures(case, news, actor)
    else:
        audit.record(news, actor=actor, case_id=case.pk)
        live.tell([live.OVERSEERS], case_id=case.pk)


def _require_next(notice: AwardNotice, step: Step) -> None:
    if step not in notice.steps:
        raise OutOfOrder("nothing_to_pay", _("Neither side pays for this award."))
    if getattr(notice, f"{step}_at"):
        raise OutOfOrder("already_recorded", _("This has already been recorded."))
    if notice.next_step == Step.PAYMENT != step:
        text = _("Nothing is transferred until the winner's payment is recorded.")
        raise OutOfOrder("payment_first", text)
    if notice.next_step == Step.TRANSFER != step:
        raise OutOfOrder("transfer_first", _("The CCP pays only once the transfer is recorded."))


def _record(notice: AwardNotice, step: Step, reference: str, actor: User) -> AwardNotice:
    values = {f"{step}_at": notice.now, f"{step}_reference": reference}
    _change(notice, RECORDED[step](notice=notice, reference=reference), actor, **values)
    return notices().get(pk=notice.pk)


@transaction.atomic
def record_payment(
    *, actor: User, notice: AwardNotice, amount: Decimal, reference: str
) -> AwardNotice:
    """`amount` is the sum that moved, whichever side paid. It has to be the whole."""
    notice = _take(notice, actor)
    _require_next(notice, Step.PAYMENT)
    if amount != notice.payable:
        text = _("The award is for %(amount)s. Only a payment of exactly that can be recorded.")
        words = {"amount": figures.money(notice.payable)}
        raise Invalid("wrong_amount", text % words, field="amount")
    return _record(notice, Step.PAYMENT, reference, actor)


@transaction.atomic
def record_transfer(*, actor: User, notice: AwardNotice, reference: str) -> AwardNotice:
    notice = _take(notice, actor)
    _require_next(notice, Step.TRANSFER)
    return _record(notice, Step.TRANSFER, reference, actor)


@transaction.atomic
def propose_striking_out(*, actor: User, notice: AwardNotice, reason: str) -> Proposal:
    """Undo the later of the records, which was made in error."""
    notice = _take(notice, actor)
    if not (done := [step for step in notice.steps if getattr(notice, f"{step}_at")]):
        raise OutOfOrder("nothing_recorded", _("Nothing has been recorded for this award."))
    step = done[-1]
    reference = getattr(notice, f"{step}_reference")
    values = {"step": step.label, "step_code": step.value, "reference": reference}
    return _propose(STRIKE_OUT, notice, actor, reason, **values)


@approvals.carries_out(STRIKE_OUT)
def _strike_out(proposal: Proposal, actor: User) -> None:
    notice, step = _take_proposed(proposal, actor), Step(proposal.sentence["step_code"])
    values = {f"{step}_at": None, f"{step}_reference": ""}
    _change(notice, STRUCK_OUT(notice=notice, step=step.label), actor, **values)


def _require_awaiting_winner(notice: AwardNotice) -> None:
    if not notice.awaits_winner:
        raise OutOfOrder("already_performed", _("The winner has already done its part."))


@transaction.atomic
def propose_deadline(
    *, actor: User, notice: AwardNotice, deadline: datetime, reason: str
) -> Proposal:
    notice, deadline = _take(notice, actor), whole_seconds(deadline)
    _require_awaiting_winner(notice)
    check_ahead(deadline, notice.now, field="deadline")
    if deadline == notice.deadline:
        raise Invalid("unchanged", _("That is the deadline already."), field="deadline")
    return _propose(MOVE_DEADLINE, notice, actor, reason, before=notice.deadline, deadline=deadline)


@approvals.carries_out(MOVE_DEADLINE)
def _move_deadline(proposal: Proposal, actor: User) -> None:
    notice, deadline = _take_proposed(proposal, actor), proposal.sentence["deadline"]
    check_not_overtaken(notice.now, deadline)
    news = DEADLINE_MOVED(notice=notice, before=notice.deadline, deadline=deadline)
    _change(notice, news, actor, deadline=deadline)


@transaction.atomic
def propose_default(*, actor: User, notice: AwardNotice, reason: str) -> Proposal:
    notice = _take(notice, actor)
    _require_awaiting_winner(notice)
    if notice.state != AwardNotice.State.OVERDUE:
        text = _("The winner has until %(deadline)s.")
        raise OutOfOrder("not_overdue", text % {"deadline": figures.moment(notice.deadline)})
    values = {"member": notice.member, "deadline": notice.deadline}
    return _propose(FLAG_DEFAULT, notice, actor, reason, **values)


@approvals.carries_out(FLAG_DEFAULT)
def _flag_default(proposal: Proposal, actor: User) -> None:
    notice = _take_proposed(proposal, actor)
    for award in notice.awards:
        holdings.forfeit(award)
    news = DEFAULTED(member=notice.member, notice=notice, deadline=notice.deadline)
    _change(notice, news, actor, defaulted_at=notice.now)
