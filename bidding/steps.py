"""What the staff's steps on an announced round have in common."""

from django.utils.translation import gettext as _

from bidding.locks import lock_round, rounds_now
from bidding.models import Phase, Round
from bidding.signals import taking_part
from cases.services import take_case
from groundwork.phrases import Phrase
from groundwork.refusals import NotPermitted, OutOfOrder
from members.models import User
from oversight import approvals
from oversight.models import Proposal


def take_round(round: Round, actor: User) -> Round:
    """Lock the round's case and read the round afresh. Bids go on meanwhile."""
    take_case(round.case, actor)
    if not (fresh := rounds_now().filter(pk=round.pk).first()):
        raise OutOfOrder("draft_dropped", _("This draft was withdrawn or rejected."))
    return fresh


def require_phase(round: Round, *phases: Phase, rule: str) -> None:
    if round.phase not in phases:
        text = _("%(rule)s Round %(round)s is now: %(phase)s.")
        words = {"rule": rule, "round": round, "phase": round.phase.label}
        raise OutOfOrder("wrong_phase", text % words)


def propose_step(
    phrase: Phrase, round: Round, actor: User, reason: str = "", **values: object
) -> Proposal:
    taking_part.send(Round, round=round, actor=actor)
    return approvals.propose(
        phrase(round=round, round_id=round.pk, **values),
        actor=actor,
        subject=round.get_absolute_url(),
        case_id=round.case_id,
        reason=reason,
    )


def approved_round(proposal: Proposal) -> Round:
    """Lock the round of a step that is being carried out."""
    return lock_round(proposal.sentence["round_id"])


def admit_to_round(proposal: Proposal, person: User) -> None:
    round = Round.objects.select_related("case").get(pk=proposal.sentence["round_id"])
    taking_part.send(Round, round=round, actor=person)


def takes_part(user: User, round: Round) -> bool:
    try:
        taking_part.send(Round, round=round, actor=user)
    except NotPermitted:
        return False
    return True
