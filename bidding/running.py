"""What staff can do while a round is sealed: remind, extend, cancel."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.announcing import check_ahead, whole_seconds
from bidding.holdings import restate
from bidding.models import Lot, Phase, Round
from bidding.progress import progress_of
from bidding.steps import admit_to_round, approved_round, propose_step, require_phase, take_round
from bidding.telling import tell_invited
from groundwork.figures import moment
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from portfolios.models import Portfolio, Valuation
from portfolios.signals import revalued

REMINDED = Phrase("round.reminded", gettext_noop("Reminded %(members)s to bid in %(round)s."))
EXTEND = Phrase("round.extend", gettext_noop("Extend round %(round)s until %(closes_at)s."))
CANCEL = Phrase(
    "round.cancel", gettext_noop("Cancel round %(round)s. Its bids will never be unsealed.")
)
REMINDER = Phrase(
    "notice.reminder",
    gettext_noop(
        "Reminder: you have yet to bid on every lot of round %(round)s, which closes at "
        "%(closes_at)s. Members that do not bid are charged first."
    ),
)
GENTLE_REMINDER = Phrase(
    "notice.gentle_reminder", gettext_noop("Reminder: round %(round)s closes at %(closes_at)s.")
)
EXTENDED = Phrase(
    "notice.extended",
    gettext_noop("Round %(round)s now closes at %(closes_at)s. Reason: %(reason)s"),
)
CANCELLED = Phrase(
    "notice.cancelled",
    gettext_noop("Round %(round)s is cancelled, and its bids stay sealed. Reason: %(reason)s"),
)
REVALUED = Phrase(
    "notice.revalued",
    gettext_noop("%(lot)s has a new valuation. Look at it, and bid again if you wish."),
)


@transaction.atomic
def remind(*, actor: User, round: Round) -> int:
    """Returns how many members were reminded."""
    round = take_round(round, actor)
    require_phase(round, Phase.OPEN, rule=_("Members can be reminded only while they can bid."))
    if not (waiting := progress_of(round).waiting):
        raise OutOfOrder("all_have_bid", _("Every member has bid on every lot."))
    obliged = set(round.invitations.filter(obliged=True).values_list("member", flat=True))
    ids = {member.pk for member in waiting}
    for phrase, told in ((REMINDER, ids & obliged), (GENTLE_REMINDER, ids - obliged)):
        notify(told, phrase(round=round, closes_at=round.closes_at), link=round.get_absolute_url())
    audit.record(REMINDED(members=waiting, round=round), actor=actor, case_id=round.case_id)
    return len(waiting)


def _check_extension(round: Round, closes_at: datetime) -> None:
    rule = _("A window can be extended only before it closes.")
    require_phase(round, Phase.ANNOUNCED, Phase.OPEN, rule=rule)
    if closes_at <= round.closes_at:
        text = _("Give a time after the present close, %(closes)s.")
        raise Invalid("not_later", text % {"closes": moment(round.closes_at)}, field="closes_at")
    check_ahead(closes_at, round.now, field="closes_at")


@transaction.atomic
def propose_extension(*, actor: User, round: Round, closes_at: datetime, reason: str) -> Proposal:
    round = take_round(round, actor)
    closes_at = whole_seconds(closes_at)
    _check_extension(round, closes_at)
    approvals.require_reason(reason, _("Give a reason. The members will read it."))
    return propose_step(EXTEND, round, actor, reason, closes_at=closes_at)


@approvals.carries_out(EXTEND, admit=admit_to_round)
def _extend(proposal: Proposal, actor: User) -> None:
    round = approved_round(proposal)
    _check_extension(round, proposal.sentence["closes_at"])
    round.closes_at = proposal.sentence["closes_at"]
    round.save(update_fields=["closes_at"])
    tell_invited(round, EXTENDED(round=round, closes_at=round.closes_at, reason=proposal.reason))


def _check_cancellation(round: Round) -> None:
    rule = _("A round can be cancelled only after its announcement and before it is unsealed.")
    require_phase(round, Phase.ANNOUNCED, Phase.OPEN, Phase.CLOSED, rule=rule)


@transaction.atomic
def propose_cancellation(*, actor: User, round: Round, reason: str) -> Proposal:
    round = take_round(round, actor)
    _check_cancellation(round)
    approvals.require_reason(reason, _("Give a reason. The members will read it."))
    return propose_step(CANCEL, round, actor, reason)


@approvals.carries_out(CANCEL, admit=admit_to_round)
def _cancel(proposal: Proposal, actor: User) -> None:
    round = approved_round(proposal)
    _check_cancellation(round)
    round.state = Round.State.CANCELLED
    round.save(update_fields=["state"])
    for portfolio in Portfolio.objects.filter(lots__round=round):
        restate(portfolio)
    approvals.lapse(subject=proposal.subject, actor=actor)
    tell_invited(round, CANCELLED(round=round, reason=proposal.reason))


@receiver(revalued)
def show_latest_valuation(valuation: Valuation, **_kwargs: Any) -> None:
    """Bidders see the latest valuation. A closed lot keeps the one that they last saw."""
    for lot in Lot.objects.filter(portfolio=valuation.portfolio).select_related("round"):
        if lot.round.phase in (Phase.DRAFT, Phase.ANNOUNCED, Phase.OPEN):
            lot.valuation = valuation
            lot.save(update_fields=["valuation"])
            tell_invited(lot.round, REVALUED(lot=lot))
