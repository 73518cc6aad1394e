"""What an institution settles for itself: one chief operator proposes, and another approves."""

from decimal import Decimal

from django.db import models, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import Role, require_role
from members import tokens
from members.models import Member, User
from members.registration import chiefs, operators
from members.roster import lock_member
from members.signin.links import reset_credentials
from members.signin.lockout import unlock, with_locks
from members.signin.suspension import reinstate, suspend
from oversight import approvals, audit
from oversight.approvals import CHIEF_OPERATORS
from oversight.models import Proposal

MANAGED_ROLES = [(role.value, role.label) for role in (Role.TRADER, Role.VIEWER)]


class Action(models.TextChoices):
    SUSPEND = "suspend", gettext_lazy("Suspend the account")
    REINSTATE = "reinstate", gettext_lazy("Reinstate the account")
    RESET = "reset", gettext_lazy("Reset the password and second factor")
    UNLOCK = "unlock", gettext_lazy("Unlock the account")
    DETAILS = "details", gettext_lazy("Change the name, email or certificate")
    MAKE_TRADER = "trader", gettext_lazy("Make a trader")
    MAKE_VIEWER = "viewer", gettext_lazy("Make a viewer")


ADD_PERSON = Phrase(
    "institution.add_person",
    gettext_noop("Open the account %(username)s for %(name)s (%(email)s), as %(label)s."),
)
CHANGE_PERSON = Phrase(
    "institution.change_person", gettext_noop("%(label)s: %(person)s (%(username)s).")
)
AMEND_PERSON = Phrase(
    "institution.amend_person", gettext_noop("Change the account %(username)s: %(changes)s.")
)
GRANT_TOKEN = Phrase(
    "institution.grant_token",
    gettext_noop("Give %(person)s (%(username)s) the API token “%(token)s”."),
)
SET_CONTROLS = Phrase(
    "institution.set_controls",
    gettext_noop(
        "Limit on a trader's bids at %(member)s: %(limit)s. "
        "A second person confirms each bid: %(confirms)s."
    ),
)


def people_of(user: User) -> QuerySet[User]:
    return with_locks(user.institution.users.order_by("-is_active", "role", "username"))


def actions_for(person: User) -> list[Action]:
    """A chief operator is changed by the CCP alone, on the form of Annex 16-2."""
    if person.role == Role.CHIEF_OPERATOR:
        return []
    if not person.is_active:
        return [Action.REINSTATE, Action.DETAILS]
    return [action for action in Action if action not in (Action.REINSTATE, person.role)]


@transaction.atomic
def propose_person(
    *, actor: User, username: str, name: str, email: str, role: str, certificate: str = ""
) -> Proposal:
    require_role(actor, CHIEF_OPERATORS)
    if role not in dict(MANAGED_ROLES):
        raise Invalid("invalid", _("Choose trader or viewer."), field="role")
    operators.require_free(username=username, email=email)
    values = {"username": username, "name": name, "email": email, "certificate": certificate}
    step = ADD_PERSON(role=role, label=Role(role).label, **values)
    return _propose(step, actor, username.lower())


@approvals.carries_out(ADD_PERSON)
def _add_person(proposal: Proposal, approver: User) -> None:
    member, step = _lock(proposal, approver), proposal.sentence
    values = {name: step[name] for name in ("username", "name", "email", "certificate", "role")}
    operators.invite(actor=approver, member=member, **values)


@transaction.atomic
def propose_change(*, actor: User, person: User, action: str, **details: str) -> Proposal:
    """`details` are a new name, email or certificate. An empty one stays as it is."""
    _require_colleague(actor, person)
    _require_possible(person, action)
    changes = audit.differences(person, {name: new for name, new in details.items() if new})
    if action == Action.DETAILS:
        if not changes:
            raise Invalid("no_change", _("This would change nothing."))
        operators.require_free(email=details.get("email", ""), owner=person)
        step = AMEND_PERSON(username=person.username, changes=changes)
        return _propose(step, actor, str(person.pk))
    if changes:
        message = _("This type of change does not use it. Leave it empty.")
        raise Invalid("invalid", message, field=changes[0]["field"])
    label = Action(action).label
    step = CHANGE_PERSON(action=action, label=label, person=person, username=person.username)
    return _propose(step, actor, str(person.pk))


@approvals.carries_out(CHANGE_PERSON)
def _change_person(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    person = _lock(proposal, approver).users.get(username=step["username"])
    _require_possible(person, action := step["action"])
    if action in (Action.MAKE_TRADER, Action.MAKE_VIEWER):
        chiefs.amend(person, {"role": action}, approver)
    elif action == Action.RESET:
        reset_credentials(user=person, actor=approver)
    else:
        act = {Action.SUSPEND: suspend, Action.REINSTATE: reinstate, Action.UNLOCK: unlock}[action]
        act(user=person, actor=approver)


@approvals.carries_out(AMEND_PERSON)
def _amend_person(proposal: Proposal, approver: User) -> None:
    step = proposal.sentence
    person = _lock(proposal, approver).users.get(username=step["username"])
    _require_possible(person, Action.DETAILS)
    details = {change["field"]: change["after"] for change in step["changes"]}
    operators.require_free(email=details.get("email", ""), owner=person)
    chiefs.change_details(person, details, approver)


@transaction.atomic
def propose_token(*, actor: User, owner: User, label: str) -> Proposal:
    _require_colleague(actor, owner)
    _require_active(owner)
    step = GRANT_TOKEN(person=owner, username=owner.username, token=label)
    return _propose(step, actor, str(owner.pk))


@approvals.carries_out(GRANT_TOKEN)
def _grant_token(proposal: Proposal, approver: User) -> None:
    owner = _lock(proposal, approver).users.get(username=proposal.sentence["username"])
    _require_active(owner)
    tokens.grant_token(owner=owner, label=proposal.sentence["token"])


@transaction.atomic
def propose_controls(*, actor: User, trader_limit: Decimal | None, confirms_bids: bool) -> Proposal:
    require_role(actor, CHIEF_OPERATORS)
    if trader_limit is not None and trader_limit <= 0:
        message = _("Give an amount above zero, or leave it empty for no limit.")
        raise Invalid("invalid", message, field="trader_limit")
    member = Member.objects.get(pk=actor.institution.pk)
    if (member.trader_limit, member.confirms_bids) == (trader_limit, confirms_bids):
        raise Invalid("no_change", _("This would change nothing."))
    step = SET_CONTROLS(
        member=member,
        trader_limit=trader_limit,
        confirms_bids=confirms_bids,
        limit=trader_limit or gettext_lazy("No limit"),
        confirms=gettext_lazy("Yes") if confirms_bids else gettext_lazy("No"),
    )
    return _propose(step, actor, "")


@approvals.carries_out(SET_CONTROLS)
def _set_controls(proposal: Proposal, approver: User) -> None:
    values = {name: proposal.sentence[name] for name in ("trader_limit", "confirms_bids")}
    audit.amend(_lock(proposal, approver), values)


def _propose(step: Sentence, actor: User, about: str) -> Proposal:
    """The fragment tells one subject from another, and leads to the same page."""
    subject = f"{reverse('institution')}#{actor.member_id}-{about}"
    return approvals.propose(step, actor=actor, subject=subject, member_id=actor.member_id)


def _lock(proposal: Proposal, approver: User) -> Member:
    member = lock_member(approver.institution)
    both = operators.active_chiefs(member).filter(pk__in=(proposal.proposer_id, approver.pk))
    if both.count() < 2:
        raise OutOfOrder(
            "no_longer_chief",
            _("One of you is no longer a chief operator. Reject this, and propose it afresh."),
        )
    return member


def _require_colleague(actor: User, person: User) -> None:
    require_role(actor, CHIEF_OPERATORS)
    if person.member_id != actor.member_id:
        raise NotPermitted("other_institution", _("This belongs to another institution."))


def _require_possible(person: User, action: str) -> None:
    if action not in actions_for(person):
        message = _("That cannot be done to this account as it stands.")
        raise OutOfOrder("not_possible", message, field="action")


def _require_active(owner: User) -> None:
    if not owner.is_active:
        raise OutOfOrder("suspended", _("This account is suspended."), field="owner")
