"""The accounts of staff, the DMG and auditors. Every change takes two of the staff."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import REVIEWERS, STAFF, Role, require_role
from members.accounts import open_account
from members.models import User, plain_code
from members.signin import links, lockout, suspension
from members.signin.models import Guard
from oversight import approvals, audit
from oversight.models import Proposal

FEWEST_STAFF = 2
# No round has a negative id, so this is nobody else's lock.
STAFFING_LOCK = (-1, -2)
DETAILS = ("name", "name_zh", "email", "employer")
ROLES = [(role.value, role.label) for role in Role if role in REVIEWERS]

OPEN = Phrase(
    "staffing.open",
    gettext_noop(
        "Open the account %(username)s for %(name)s (%(email)s) with the role %(role_name)s. "
        "Name in Chinese: %(name_zh)s. Employer: %(employer)s."
    ),
)
AMEND = Phrase("staffing.amend", gettext_noop("Change the account %(username)s: %(changes)s."))
AMENDED = Phrase("account.amended", gettext_noop("Changed the account %(username)s: %(changes)s."))
SUSPEND = Phrase("staffing.suspend", gettext_noop("Suspend the account %(username)s."))
REINSTATE = Phrase("staffing.reinstate", gettext_noop("Reinstate the account %(username)s."))
UNLOCK = Phrase("staffing.unlock", gettext_noop("Unlock the account %(username)s."))
RESET = Phrase(
    "staffing.reset",
    gettext_noop(
        "Void the password and the second factor of %(username)s, and mail a link to %(email)s."
    ),
)
STEPS = {"suspend": SUSPEND, "reinstate": REINSTATE, "unlock": UNLOCK, "reset": RESET}
_SERVICES: dict[Phrase, Callable[..., object]] = {
    SUSPEND: suspension.suspend,
    REINSTATE: suspension.reinstate,
    UNLOCK: lockout.unlock,
    RESET: links.reset_credentials,
}


def accounts() -> QuerySet[User]:
    return User.objects.filter(member=None).order_by("-is_active", "-role", "username")


def _active_staff() -> QuerySet[User]:
    return User.objects.filter(role=Role.STAFF, is_active=True)


@transaction.atomic
def open_first_staff(people: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """Returns each person's link. Two officers are the fewest who can approve anything."""
    _take_turn()
    if _active_staff().filter(is_demo=False).exists():
        raise OutOfOrder("has_staff", _("There are staff already. They open accounts on the site."))
    return dict(_open(actor=None, role=Role.STAFF, **person) for person in people)


def _open(*, actor: User | None, **values: Any) -> tuple[str, str]:
    _check(User(**values))
    user = open_account(actor=actor, **values)
    return user.username, links.send_password_link(user=user, actor=actor)


def _check(user: User) -> None:
    if user.role == Role.DMG and not user.employer:
        message = _("A member of the DMG has to name an employer.")
        raise Invalid("employer_required", message, field="employer")
    try:
        plain_code(user.username)
    except ValidationError as error:
        raise Invalid.of_fields("invalid", {"username": error.messages}) from error
    try:
        user.full_clean(exclude=["password"])
    except ValidationError as error:
        raise Invalid.of_fields("invalid", error.message_dict) from error


def _take_turn(*officers: User) -> None:
    """These changes take turns, so that two suspensions cannot each count on the other's staff."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", STAFFING_LOCK)
    for officer in officers:
        require_role(officer, STAFF)
        if not _active_staff().filter(pk=officer.pk).exists():
            message = _("%(name)s is suspended, so does not count as one of the two officers.")
            raise NotPermitted("officer_suspended", message % {"name": officer})


def _propose(sentence: Sentence, actor: User) -> Proposal:
    subject = f"{reverse('accounts')}#{sentence['username'].lower()}"
    return approvals.propose(sentence, actor=actor, subject=subject, case_id=None)


@transaction.atomic
def propose_opening(*, actor: User, username: str, role: str, **given: str) -> Proposal:
    _take_turn(actor)
    details = dict.fromkeys(DETAILS, "") | given
    _check(User(username=username, role=role, **details))
    return _propose(
        OPEN(username=username, role=role, role_name=Role(role).label, **details), actor
    )


@approvals.carries_out(OPEN)
def _carry_out_opening(proposal: Proposal, approver: User) -> None:
    _take_turn(proposal.proposer, approver)
    values = {name: proposal.sentence[name] for name in ("username", "role", *DETAILS)}
    _open(actor=approver, **values)


@transaction.atomic
def propose_amendment(*, actor: User, user: User, **details: str) -> Proposal:
    _take_turn(actor)
    user = accounts().get(pk=user.pk)
    changes = []
    for name, after in details.items():
        if (before := getattr(user, name)) != after:
            label = getattr(User._meta.get_field(name), "verbose_name", name)
            changes.append(audit.CHANGED(field=name, label=label, before=before, after=after))
            setattr(user, name, after)
    if not changes:
        raise Invalid("no_change", _("Nothing differs from what the account has now."))
    _check(user)
    return _propose(AMEND(username=user.username, changes=changes), actor)


@approvals.carries_out(AMEND)
def _carry_out_amendment(proposal: Proposal, approver: User) -> None:
    _take_turn(proposal.proposer, approver)
    guard = Guard.held_for(accounts().get(username=proposal.sentence["username"]))
    user = accounts().select_for_update(no_key=True).get(pk=guard.pk)
    values = {change["field"]: change["after"] for change in proposal.sentence["changes"]}
    changes = audit.amend(user, values)
    audit.record(AMENDED(username=user.username, changes=changes), actor=approver)
    if "email" in values:
        links.follow_address(user=user, actor=approver)


def steps_for(user: User, *, is_locked: bool) -> list[str]:
    if not user.is_active:
        return ["reinstate"]
    return [*(["unlock"] if is_locked else []), "reset", "suspend"]


def wording(step: str, user: User) -> Sentence:
    return STEPS[step](username=user.username, email=user.email, step=step)


def _check_step(step: str, user: User) -> None:
    if step not in steps_for(user, is_locked=lockout.is_locked(user)):
        raise OutOfOrder("not_applicable", _("The account is not in a state that needs this step."))
    if step == "suspend" and user.role == Role.STAFF and _active_staff().count() <= FEWEST_STAFF:
        raise OutOfOrder(
            "too_few_staff",
            _("This would leave fewer than two active staff. Open another account first."),
        )


@transaction.atomic
def propose_step(*, actor: User, user: User, step: str) -> Proposal:
    _take_turn(actor)
    _check_step(step, user := accounts().get(pk=user.pk))
    return _propose(wording(step, user), actor)


def _carry_out_step(proposal: Proposal, approver: User) -> None:
    _take_turn(proposal.proposer, approver)
    step, user = proposal.sentence["step"], accounts().get(username=proposal.sentence["username"])
    _check_step(step, user)
    if step == "reset" and user.email != proposal.sentence["email"]:
        raise OutOfOrder("address_changed", _("The address has changed since. Propose it again."))
    _SERVICES[STEPS[step]](user=user, actor=approver)


for _phrase in _SERVICES:
    approvals.carries_out(_phrase)(_carry_out_step)
