"""The changes to chief operators that a sealed form can ask for (Annex 16-2, remark 2)."""

from collections.abc import Sequence

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from groundwork.roles import Role
from members.models import Member, User
from members.paperwork.kinds import Values
from members.registration import operators
from members.signin.links import follow_address, reset_credentials
from members.signin.lockout import unlock
from members.signin.models import Guard
from members.signin.suspension import reinstate, revoke_tokens, suspend
from oversight import audit


class Change(models.TextChoices):
    ADD = "add", gettext_lazy("Add a chief operator")
    LOG_OUT = "log_out", gettext_lazy("Log out a chief operator for good")
    RESET = "reset", gettext_lazy("Reset the password and second factor")
    UNLOCK = "unlock", gettext_lazy("Unlock the account")
    CERTIFICATE = "certificate", gettext_lazy("Change the certificate")
    DETAILS = "details", gettext_lazy("Change the name or email")


DETAILS = ("name", "email", "certificate")

STEP = Phrase("chief.step", gettext_noop("%(change)s: %(what)s"))
AMENDED = Phrase("operator.amended", gettext_noop("Changed the account %(username)s: %(changes)s."))


def examine(member: Member | None, rows: Sequence[Values]) -> list[Sentence]:
    """The caller holds the member's lock. None is an institution that is not on the roster yet."""
    chiefs = operators.active_chiefs(member) if member else ()
    certificates = {chief.username.lower(): chief.certificate.lower() for chief in chiefs}
    steps = []
    for row in rows:
        user, key = _account(member, row), row["username"].lower()
        if row["change"] == Change.ADD and key not in certificates:
            operators.require_free(username=row["username"], email=row["email"], owner=user)
        elif row["change"] == Change.ADD:
            message = _("%(username)s is a chief operator already.")
            raise OutOfOrder("already_chief", message % row)
        elif key not in certificates and not (user and row["change"] == Change.LOG_OUT):
            message = _("%(username)s is not an active chief operator of this institution.")
            raise OutOfOrder("not_a_chief", message % row)
        else:
            operators.require_free(email=row["email"], owner=user)
        if row["change"] == Change.LOG_OUT:
            certificates.pop(key, None)
        elif row["certificate"]:
            certificates[key] = row["certificate"].lower()
        given = [row[name] for name in ("username", *DETAILS) if row[name]]
        steps.append(STEP(change=Change(row["change"]).label, what=" · ".join(given)))
    if len(certificates) < operators.LEAST_CHIEFS and any(
        row["change"] == Change.LOG_OUT for row in rows
    ):
        raise OutOfOrder(
            "too_few_chiefs",
            _(
                "This would leave fewer than two active chief operators (Annex 16-2). "
                "Add the successor in the same form."
            ),
        )
    held = [certificate for certificate in certificates.values() if certificate]
    if len(set(held)) < len(held):
        raise OutOfOrder("same_person", _("Two chief operators would share one certificate."))
    return steps


def carry_out(member: Member, rows: Sequence[Values], actor: User) -> None:
    for row in rows:
        user, details = _account(member, row), {name: row[name] for name in DETAILS if row[name]}
        if user is None:
            role, username = Role.CHIEF_OPERATOR, row["username"]
            operators.invite(actor=actor, member=member, username=username, role=role, **details)
            continue
        match row["change"]:
            case Change.ADD:
                amend(user, {**details, "role": Role.CHIEF_OPERATOR.value}, actor)
                # A token given for a trader's program must not come to approve as a chief operator.
                revoke_tokens(user)
                reinstate(user=user, actor=actor)
                reset_credentials(user=user, actor=actor)
            case Change.LOG_OUT:
                suspend(user=user, actor=actor)
                # Whoever reinstates the account does not bring back a chief operator.
                amend(user, {"role": Role.VIEWER.value}, actor)
            case Change.RESET:
                amend(user, details, actor)
                reset_credentials(user=user, actor=actor)
            case Change.UNLOCK:
                unlock(user=user, actor=actor)
            case _:
                change_details(user, details, actor)


def change_details(user: User, details: Values, actor: User) -> None:
    before = user.email
    amend(user, details, actor)
    if user.email != before:
        follow_address(user=user, actor=actor)


def amend(user: User, values: Values, actor: User) -> None:
    # Saving writes the whole row, so a password that is being set must not slip in between.
    Guard.held_for(user)
    user.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))
    if values.get("name", user.name) != user.name:
        values = {**values, "name_zh": ""}
    if changes := audit.amend(user, values):
        audit.record(AMENDED(username=user.username, changes=changes), actor=actor)


def _account(member: Member | None, row: Values) -> User | None:
    """One address has one account, so a trader who becomes a chief operator keeps theirs."""
    if member is None:
        return None
    users = member.users.filter(username__iexact=row["username"])
    if row["change"] == Change.ADD:
        return users.filter(email__iexact=row["email"]).first()
    return users.filter(role=Role.CHIEF_OPERATOR).first()
