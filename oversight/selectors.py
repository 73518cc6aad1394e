from typing import TYPE_CHECKING

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from groundwork.roles import OVERSEERS, Role
from oversight.models import AuditEntry, Proposal

if TYPE_CHECKING:
    from members.models import User


def proposals_for(user: "User") -> QuerySet[Proposal]:
    proposals = Proposal.objects.select_related("proposer", "decider")
    if user.role in OVERSEERS or user.role == Role.CHIEF_OPERATOR:
        return proposals.filter(member_id=user.member_id)
    return proposals.none()


def proposal_for(user: "User", proposal_id: int) -> Proposal:
    return get_object_or_404(proposals_for(user), pk=proposal_id)


def pending_for(user: "User") -> QuerySet[Proposal]:
    return proposals_for(user).filter(state=Proposal.State.PENDING).order_by("id")


def audit_trail(
    *, case: int | None = None, kind: str = "", actor: str = ""
) -> QuerySet[AuditEntry]:
    wanted = {"case_id": case, "kind": kind, "actor__username__iexact": actor}
    return AuditEntry.objects.select_related("actor").filter(
        **{name: value for name, value in wanted.items() if value}
    )
