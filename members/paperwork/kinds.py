"""A kind of form is a declaration: its sections, who files it, and what its approval does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django import forms

from groundwork.phrases import Sentence
from groundwork.roles import Roles
from members.models import User

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from members.paperwork.models import Paper

Values = dict[str, Any]


@dataclass(frozen=True)
class Section:
    """With `rows` it repeats, and its values are a list under that name."""

    title: "StrOrPromise"
    form: type[forms.Form]
    rows: str = ""
    least: int = 1
    most: int = 1
    help: "StrOrPromise" = ""


@dataclass(frozen=True)
class Guest:
    """Someone with no account who is invited to file.

    `key` opens their own page, at `url`. Its signature follows its last full stop.
    """

    id: int
    email: str
    key: str
    url: str
    initial: Values


@dataclass(frozen=True)
class Invitation:
    """How a kind finds its guests. `behind` takes a secret key, or raises Http404."""

    behind: Callable[[str], Guest]
    by_id: Callable[[int], Guest]


@dataclass(frozen=True, kw_only=True)
class Kind:
    code: str
    annex: str
    title: "StrOrPromise"
    intro: "StrOrPromise"
    sections: Sequence[Section]
    # Printed above the seal.
    undertakings: Sequence["StrOrPromise"] = ()
    # What the filer reads once it is approved.
    afterwards: "StrOrPromise" = ""
    # Who files it for their own institution.
    filers: Roles = frozenset()
    # The field with the address that gets the secret link. With it, anyone may file the form.
    reply_to: str = ""
    # With it, only its guests may file the form. It is listed nowhere.
    invitation: Invitation | None = None
    # Whether a filer's list of forms offers it now.
    offered: Callable[[User], bool] = lambda user: True
    # The id of the case that a member's or guest's form belongs to. It may refuse.
    case_of: Callable[["Paper", Values], int | None] = lambda paper, values: None
    initial: Callable[[User], Values] = lambda user: {}
    # Refuses values that contradict each other. Strangers read its refusals, so it reads no table.
    check: Callable[[Values], None] = lambda values: None
    # Says what approval would do as things stand, or refuses. It takes the locks that this needs.
    examine: Callable[["Paper", Values], Sentence]
    # Runs when a sealed scan is sent, under the case's lock. It may refuse, as for a deadline.
    receive: Callable[["Paper"], object] = lambda paper: None
    # Runs straight after `examine`, in the same transaction.
    carry_out: Callable[["Paper", Values, User], None]


KINDS: dict[str, Kind] = {}


def declare(kind: Kind) -> Kind:
    if KINDS.setdefault(kind.code, kind) is not kind:
        raise ValueError(f"Two kinds of form have the code {kind.code}.")
    return kind
