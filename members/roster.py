"""Staff keep the clearing services, their members, and what each has in the default fund."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from groundwork.roles import STAFF, require_role
from members.models import Authority, ClearingService, Contribution, Member, User
from oversight import approvals, audit
from oversight.models import Proposal

SERVICE_ADDED = Phrase("service.added", gettext_noop("Added the clearing service %(service)s."))
MEMBER_ADDED = Phrase("member.added", gettext_noop("Added the member %(member)s (%(code)s)."))
MEMBER_AMENDED = Phrase("member.renamed", gettext_noop("Changed member %(code)s: %(changes)s."))
CONTRIBUTION_SET = Phrase(
    "contribution.set",
    gettext_noop(
        "Set the contribution of %(member)s in %(service)s: "
        "fund %(fund)s, supplementary %(supplementary)s."
    ),
)
SERVICE_LEFT = Phrase("contribution.ended", gettext_noop("Took %(member)s out of %(service)s."))
SET_AUTHORITIES = Phrase(
    "member.set_authorities",
    gettext_noop("Set the post authorities of %(member)s to: %(labels)s."),
)


@transaction.atomic
def add_service(*, actor: User, **values: str) -> ClearingService:
    require_role(actor, STAFF)
    save_valid(service := ClearingService(**values))
    audit.record(SERVICE_ADDED(service=service, code=service.code), actor=actor)
    return service


@transaction.atomic
def add_member(*, actor: User, code: str, name: str, name_zh: str = "") -> Member:
    require_role(actor, STAFF)
    save_valid(member := Member(code=code, name=name, name_zh=name_zh))
    audit.record(MEMBER_ADDED(member=member, code=code), actor=actor)
    return member


@transaction.atomic
def amend_member(*, actor: User, member: Member, **values: Any) -> Member:
    require_role(actor, STAFF)
    member = lock_member(member)
    if changes := audit.amend(member, values):
        audit.record(MEMBER_AMENDED(code=member.code, changes=changes), actor=actor)
    return member


@transaction.atomic
def set_contribution(
    *, actor: User, member: Member, service: ClearingService, fund: Decimal, supplementary: Decimal
) -> Contribution:
    """Cases that are already open keep the copy that they froze."""
    require_role(actor, STAFF)
    found = lock_member(member).contributions.filter(service=service).first()
    contribution = found or Contribution(member=member, service=service)
    amounts = {"fund": fund, "supplementary": supplementary}
    if audit.amend(contribution, amounts):
        audit.record(CONTRIBUTION_SET(member=member, service=service, **amounts), actor=actor)
    return contribution


@transaction.atomic
def end_contribution(*, actor: User, member: Member, service: ClearingService) -> None:
    require_role(actor, STAFF)
    removed, _by_model = lock_member(member).contributions.filter(service=service).delete()
    if removed:
        audit.record(SERVICE_LEFT(member=member, service=service), actor=actor)


def in_order(authorities: Iterable[str]) -> list[str]:
    return sorted(set(authorities), key=Authority.values.index)


@transaction.atomic
def propose_authorities(
    *, actor: User, member: Member, authorities: Iterable[str], reason: str
) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say why the post authorities change."))
    if (wanted := in_order(authorities)) == in_order(member.authorities):
        raise Invalid("no_change", _("This would change nothing."), field="authorities")
    step = SET_AUTHORITIES(
        member=member,
        member_id=member.pk,
        before=member.authorities,
        after=wanted,
        labels=[Authority(value).label for value in wanted] or None,
    )
    return approvals.propose(step, actor=actor, subject=member.get_absolute_url(), reason=reason)


@approvals.carries_out(SET_AUTHORITIES)
def _set_authorities(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    member = lock_member(Member(pk=step["member_id"]))
    if member.authorities != step["before"]:
        raise OutOfOrder(
            "changed_meanwhile",
            _("The post authorities have changed since this was proposed. Propose it afresh."),
        )
    audit.amend(member, {"authorities": step["after"]})


def lock_member(member: Member) -> Member:
    """Changes to one institution and its people take turns."""
    return Member.objects.select_for_update(no_key=True).get(pk=member.pk)
