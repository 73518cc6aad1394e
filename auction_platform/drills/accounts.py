"""Accounts and their tokens: all that a drill does behind the API's back."""

from typing import Any

from auction_platform.drills.client import DrillError
from groundwork.roles import Role
from members.accounts import open_account
from members.models import User
from members.tokens import issue_token


def require_no_accounts() -> None:
    """What a drill writes cannot be erased, so it must never run on a site that is in use."""
    if User.objects.exists():
        raise DrillError(
            "This database already has accounts. Use ./run drill, which makes one of its own."
        )


def token_for_new_account(drill: str, role: Role, name: str, **more: Any) -> str:
    """The account has no password, so nobody can sign in to it."""
    username = f"{drill} {name}".lower().replace(" ", "-")
    email = f"{username}@drill.invalid"
    user = open_account(actor=None, username=username, email=email, role=role, name=name, **more)
    return issue_token(actor=user, label="Drill")[1]
