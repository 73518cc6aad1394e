"""Nobody acts alone: one person proposes a step, and it is carried out when another approves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.db import connection, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock, live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import STAFF, Role, Roles, require_role
from oversight import audit
from oversight.models import Proposal

if TYPE_CHECKING:
    from members.models import User

State = Proposal.State

CHIEF_OPERATORS = Roles({Role.CHIEF_OPERATOR})
APPROVERS = STAFF | CHIEF_OPERATORS

PROPOSED = Phrase("proposal.made", gettext_noop("Proposed: %(step)s"))
PROPOSED_BECAUSE = Phrase(
    "proposal.made_with_reason", gettext_noop("Proposed: %(step)s Reason: %(reason)s")
)
SETTLED = {
    State.APPROVED: Phrase("proposal.approved", gettext_noop("Approved: %(step)s")),
    State.REJECTED: Phrase(
        "proposal.rejected", gettext_noop("Rejected: %(step)s Reason: %(answer)s")
    ),
    State.WITHDRAWN: Phrase("proposal.withdrawn", gettext_noop("Withdrawn: %(step)s")),
    State.LAPSED: Phrase("proposal.lapsed", gettext_noop("Overtaken by events: %(step)s")),
}

Handler = Callable[[Proposal, "User"], None]


@dataclass(frozen=True)
class _Step:
    carry_out: Handler
    abandon: Handler | None
    admit: Handler | None


_STEPS: dict[str, _Step] = {}


def carries_out(
    phrase: Phrase, *, abandon: Handler | None = None, admit: Handler | None = None
) -> Callable[[Handler], Handler]:
    """Register what happens on approval. It checks afresh, and does only what was proposed.

    `admit` refuses a person who may take no part in the step, and writes nothing.
    """

    def register(carry_out: Handler) -> Handler:
        _STEPS[phrase.code] = _Step(carry_out, abandon, admit)
        return carry_out

    return register


def require_reason(reason: str, message: str) -> None:
    if not reason.strip():
        raise Invalid("reason_required", message, field="reason")


def propose(
    sentence: Sentence,
    *,
    actor: "User",
    subject: str,
    case_id: int | None = None,
    member_id: int | None = None,
    reason: str = "",
) -> Proposal:
    """The caller is in a transaction, and holds the case's lock if there is a case.

    With `member_id` it is that institution's own affair, for its chief operators alone.
    """
    _require_standing(actor, member_id)
    proposal, created = Proposal.objects.get_or_create(
        subject=subject,
        code=sentence.code,
        state=State.PENDING,
        defaults={
            "data": sentence.data,
            "case_id": case_id,
            "member_id": member_id,
            "reason": reason,
            "proposer": actor,
        },
    )
    if not created:
        raise OutOfOrder(
            "already_proposed",
            _("This step is already waiting for approval. Withdraw or reject that proposal first."),
        )
    phrase = PROPOSED_BECAUSE if reason else PROPOSED
    _publish(proposal, phrase(step=sentence, reason=reason, proposal=proposal.pk), actor)
    return proposal


@transaction.atomic
def approve(*, proposal: Proposal, actor: "User") -> Proposal:
    proposal = _lock_pending(proposal, actor)
    if proposal.proposer_id == actor.pk:
        raise NotPermitted(
            "own_proposal", _("You proposed this, so a different person has to approve it.")
        )
    for person in (proposal.proposer, actor):
        _admit(proposal, person)
    _settle(proposal, State.APPROVED, actor)
    _STEPS[proposal.code].carry_out(proposal, actor)
    return proposal


@transaction.atomic
def reject(*, proposal: Proposal, actor: "User", reason: str = "") -> Proposal:
    """By its own proposer, this withdraws the proposal."""
    proposal = _lock_pending(proposal, actor)
    own = proposal.proposer_id == actor.pk
    if not own:
        _admit(proposal, actor)
        require_reason(reason, _("Say why you reject it, so that your colleague can put it right."))
    proposal.answer = reason
    _settle(proposal, State.WITHDRAWN if own else State.REJECTED, actor)
    if abandon := _STEPS[proposal.code].abandon:
        abandon(proposal, actor)
    return proposal


def objection(proposal: Proposal, person: "User") -> str:
    """Why this person may take no part in the step, if there is a reason."""
    try:
        _admit(proposal, person)
    except NotPermitted as refusal:
        return refusal.message
    return ""


def lapse(*, subject: str, actor: "User | None") -> None:
    """Close the proposals that a step just taken has made impossible."""
    for proposal in Proposal.objects.filter(subject=subject, state=State.PENDING):
        _settle(proposal, State.LAPSED, actor)


def lock_subject(subject: str, case_id: int | None) -> None:
    """Take turns with whoever is answering a proposal about this. Take it before any other lock."""
    if case_id is not None:
        lock_case(case_id)
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('subject'), hashtext(%s))", [subject])


def _admit(proposal: Proposal, person: "User") -> None:
    if admit := _STEPS[proposal.code].admit:
        admit(proposal, person)


def _require_standing(actor: "User", member_id: int | None) -> None:
    require_role(actor, STAFF if member_id is None else CHIEF_OPERATORS)
    if actor.member_id != member_id:
        raise NotPermitted("other_institution", _("This belongs to another institution."))


def _lock_pending(proposal: Proposal, actor: "User") -> Proposal:
    _require_standing(actor, proposal.member_id)
    lock_subject(proposal.subject, proposal.case_id)
    proposal = Proposal.objects.select_for_update().get(pk=proposal.pk)
    if not proposal.is_pending:
        raise OutOfOrder(
            "already_settled",
            _("This proposal is no longer open: %(state)s.")
            % {"state": proposal.get_state_display()},
        )
    return proposal


def _settle(proposal: Proposal, state: Proposal.State, actor: "User | None") -> None:
    proposal.state, proposal.decider, proposal.decided_at = state, actor, clock.now()
    proposal.save(update_fields=["state", "decider", "decided_at", "answer"])
    entry = SETTLED[state](step=proposal.sentence, answer=proposal.answer, proposal=proposal.pk)
    _publish(proposal, entry, actor)


def _publish(proposal: Proposal, entry: Sentence, actor: "User | None") -> None:
    audit.record(entry, actor=actor, case_id=proposal.case_id)
    audience = live.member(proposal.member_id) if proposal.member_id else live.OVERSEERS
    live.tell([audience], case_id=proposal.case_id)
