"""Staff keep the clearing services, their members, and what each has in the default fund."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase
from groundwork.refusals import save_valid
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Contribution, Member, User
from oversight import audit

SERVICE_ADDED = Phrase("service.added", gettext_noop("Added the clearing service %(service)s."))
MEMBER_ADDED = Phrase("member.added", gettext_noop("Added the member %(member)s (%(code)s)."))
MEMBER_RENAMED = Phrase("member.renamed", gettext_noop("Changed member %(code)s: %(changes)s."))
CONTRIBUTION_SET = Phrase(
    "contribution.set",
    gettext_noop(
        "Set the contribution of %(member)s in %(service)s: "
        "fund %(fund)s, supplementary %(supplementary)s."
    ),
)
SERVICE_LEFT = Phrase("contribution.ended", gettext_noop("Took %(member)s out of %(service)s."))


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
def rename_member(*, actor: User, member: Member, **names: str) -> Member:
    require_role(actor, STAFF)
    member = _locked(member)
    if changes := audit.amend(member, names):
        audit.record(MEMBER_RENAMED(code=member.code, changes=changes), actor=actor)
    return member


@transaction.atomic
def set_contribution(
    *, actor: User, member: Member, service: ClearingService, fund: Decimal, supplementary: Decimal
) -> Contribution:
    """Cases that are already open keep the copy that they froze."""
    require_role(actor, STAFF)
    found = _locked(member).contributions.filter(service=service).first()
    contribution = found or Contribution(member=member, service=service)
    amounts = {"fund": fund, "supplementary": supplementary}
    if audit.amend(contribution, amounts):
        audit.record(CONTRIBUTION_SET(member=member, service=service, **amounts), actor=actor)
    return contribution


@transaction.atomic
def end_contribution(*, actor: User, member: Member, service: ClearingService) -> None:
    require_role(actor, STAFF)
    removed, _by_model = _locked(member).contributions.filter(service=service).delete()
    if removed:
        audit.record(SERVICE_LEFT(member=member, service=service), actor=actor)


def _locked(member: Member) -> Member:
    return Member.objects.select_for_update(no_key=True).get(pk=member.pk)
