"""A client names its new clearing member, and two of that member's chief operators consent."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import require_role
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.porting import letters
from proceedings.porting.models import Client
from proceedings.porting.standing import Standing, general_members
from proceedings.porting.steps import record, take_waiting

NAMED = Phrase(
    "porting.member_named", gettext_noop("%(client)s asks %(member)s to take over its positions.")
)
CONSENT = Phrase(
    "porting.consent",
    gettext_noop("Take over all positions of %(client)s, under the agreement %(agreement)s."),
)
INTERIM = Phrase("porting.interim", gettext_noop("%(agreement)s (interim)"))
CONSENTED = Phrase(
    "porting.consented", gettext_noop("%(member)s has consented to take over %(client)s.")
)
DECLINED = Phrase(
    "porting.declined",
    gettext_noop("%(member)s will not take over %(client)s. Reason: %(reason)s"),
)


def _require_seeking(standing: Standing) -> None:
    if standing.is_taken:
        message = _("%(member)s has consented already.") % {"member": standing.client.new_member}
        raise OutOfOrder("consented_already", message)
    deadlines.require_in_time(standing.book.case, standing.completion_key)


@transaction.atomic
def name_member(*, client: Client, member: str) -> Client:
    """By whoever holds the client's link. `member` is an account number."""
    standing = take_waiting(client)
    _require_seeking(standing)
    client = standing.client
    if not (found := general_members(client.case).filter(code=member).first()):
        message = _("Name a general clearing member of this service that is not in default.")
        raise Invalid("not_a_general_member", message, field="member")
    if found != client.new_member:
        client.new_member, client.consented_at = found, None
        client.save()
        approvals.lapse(subject=client.get_absolute_url(), actor=None)
        news = NAMED(client=client, member=found)
        notify([found.pk], news, link=client.get_absolute_url())
        record(client.porting, news, None)
    return client


def _take_as_named(client: Client, actor: User) -> Standing:
    require_role(actor, approvals.CHIEF_OPERATORS)
    standing = take_waiting(client)
    if standing.client.new_member_id != actor.member_id:
        raise NotPermitted("not_named", _("This client has not named your institution."))
    return standing


def _take_for_consent(client: Client, actor: User) -> Client:
    standing = _take_as_named(client, actor)
    if actor.member_id not in standing.book.takers:
        message = _("Only a general clearing member that is not in default can consent (Art. 10).")
        raise OutOfOrder("not_a_general_member", message)
    _require_seeking(standing)
    return standing.client


@transaction.atomic
def propose_consent(*, actor: User, client: Client, agreement: str, interim: bool) -> Proposal:
    client = _take_for_consent(client, actor)
    under = INTERIM(agreement=agreement) if interim else agreement
    return approvals.propose(
        CONSENT(client=client, client_id=client.pk, agreement=under),
        actor=actor,
        subject=client.get_absolute_url(),
        case_id=client.porting_id,
        member_id=actor.member_id,
    )


@approvals.carries_out(CONSENT)
def _consent(proposal: Proposal, approver: User) -> None:
    client = _take_for_consent(Client.objects.get(pk=proposal.sentence["client_id"]), approver)
    client.consented_at = clock.now()
    client.save()
    letters.write(client, news := CONSENTED(member=client.new_member, client=client))
    record(client.porting, news, approver)


@transaction.atomic
def decline(*, actor: User, client: Client, reason: str) -> None:
    approvals.require_reason(reason, _("Say why. The client reads it."))
    client = _take_as_named(client, actor).client
    if client.consented_at:
        raise OutOfOrder("consented_already", _("A consent that was given cannot be taken back."))
    news = DECLINED(member=client.new_member, client=client, reason=reason)
    client.new_member = None
    client.save()
    approvals.lapse(subject=client.get_absolute_url(), actor=actor)
    letters.write(client, news)
    record(client.porting, news, actor)
