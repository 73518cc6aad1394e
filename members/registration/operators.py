"""The rules on an institution's operators that every way of changing them keeps."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import Role
from members.accounts import open_account
from members.models import Member, User
from members.paperwork.kinds import Values
from members.roster import lock_member
from members.signin.links import send_password_link

# Annex 16-1, remark 2, and Annex 16-2, remark 3.
LEAST_CHIEFS = 2


def locked_by_code(code: str) -> Member | None:
    found = Member.objects.filter(code__iexact=code).first()
    return lock_member(found) if found else None


def is_named(member: Member, name: str) -> bool:
    names = {" ".join(known.casefold().split()) for known in (member.name, member.name_zh)}
    return " ".join(name.casefold().split()) in names


def require_name(member: Member, name: str) -> None:
    if not is_named(member, name):
        message = _("Account number %(code)s is on the roster as %(member)s, not as “%(name)s”.")
        words = {"code": member.code, "member": member, "name": name}
        raise Invalid("other_name", message % words, field="name")


def active_chiefs(member: Member) -> QuerySet[User]:
    return member.users.filter(role=Role.CHIEF_OPERATOR, is_active=True)


def require_different(rows: Sequence[Values], within: str, names: Sequence[str]) -> None:
    for name in names:
        seen = [row[name].lower() for row in rows]
        for index, value in enumerate(seen):
            if value and value in seen[:index]:
                message = _("Chief operators must be different people, but two have “%(value)s”.")
                field = f"{within}.{index}.{name}"
                raise Invalid("same_person", message % {"value": rows[index][name]}, field=field)


def require_free(*, username: str = "", email: str = "", owner: User | None = None) -> None:
    others = User.objects.exclude(pk=owner.pk) if owner else User.objects.all()
    if username and others.filter(username__iexact=username).exists():
        message = _("The operator ID %(username)s is taken.") % {"username": username}
        raise OutOfOrder("id_taken", message, field="username")
    if email and others.filter(email__iexact=email).exists():
        message = _("The address %(email)s already has an account.") % {"email": email}
        raise OutOfOrder("address_taken", message, field="email")


def invite(*, actor: User, member: Member, **values: Any) -> User:
    """Nobody but its owner ever knows the account's password."""
    user = open_account(actor=actor, member=member, is_demo=actor.is_demo, **values)
    send_password_link(user=user, actor=actor)
    return user
