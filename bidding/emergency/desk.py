"""Who sits at the emergency desk, what they may open, and which rounds they then stay out of."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.emergency import envelopes
from bidding.emergency.models import Message, Seat, Sight
from bidding.models import Round
from bidding.signals import taking_part
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import STAFF, Role, require_role
from members.models import User
from oversight import approvals, audit
from oversight.models import Proposal

KEYERS = 2
DECIDERS = 2

APPOINT = Phrase("emergency.appoint", gettext_noop("Put %(officer)s on the emergency desk."))
RELEASE = Phrase("emergency.release", gettext_noop("Take %(officer)s off the emergency desk."))
OPENED = Phrase(
    "emergency.opened",
    gettext_noop("Opened emergency message %(message)s. Stays out of rounds: %(rounds)s"),
)
SAW_MESSAGE = Phrase("look.emergency", gettext_noop("Looked at emergency message %(message)s."))
SAW_FILE = Phrase("look.emergency_file", gettext_noop("Fetched emergency file %(file)s."))


def staff() -> QuerySet[User]:
    return User.objects.filter(role=Role.STAFF, is_active=True)


def officers() -> QuerySet[User]:
    return staff().filter(desk_seat__isnull=False)


def has_seat(user: User) -> bool:
    return user.role == Role.STAFF and officers().filter(pk=user.pk).exists()


def require_seat(user: User) -> None:
    require_role(user, STAFF)
    if not has_seat(user):
        raise NotPermitted("not_on_desk", _("Only the emergency desk may do this."))


@transaction.atomic
def propose_seat(*, actor: User, officer: User, seated: bool) -> Proposal:
    require_role(actor, STAFF)
    if seated and not staff().filter(pk=officer.pk).exists():
        raise Invalid("not_staff", _("Only CCP staff can sit at the desk."), field="officer")
    if seated == Seat.objects.filter(officer=officer).exists():
        raise OutOfOrder("no_change", _("That would change nothing."), field="officer")
    step = (APPOINT if seated else RELEASE)(officer=officer, officer_id=officer.pk)
    subject = f"{reverse('emergency-queue')}#officer-{officer.pk}"
    return approvals.propose(step, actor=actor, subject=subject, case_id=None)


@approvals.carries_out(APPOINT)
def _appoint(proposal: Proposal, actor: User) -> None:
    Seat.objects.get_or_create(officer_id=proposal.sentence["officer_id"])


@approvals.carries_out(RELEASE)
def _release(proposal: Proposal, actor: User) -> None:
    Seat.objects.filter(officer=proposal.sentence["officer_id"]).delete()


def lock_rounds_under_way() -> list[Round]:
    """With their cases held, nobody can open a form and approve a decision at the same time."""
    rounds = Round.objects.filter(state__in=[Round.State.ANNOUNCED, Round.State.UNSEALED])
    found = list(rounds.order_by("case_id", "pk"))
    for round in found:
        lock_case(round.case_id)
    return found


@transaction.atomic
def open_message(*, actor: User, message: Message) -> None:
    """Nobody knows a form's round before reading it, so opening it bars from all under way."""
    require_seat(actor)
    record_sight(actor, message, lock_rounds_under_way())


def record_sight(officer: User, message: Message, rounds: Collection[Round]) -> None:
    sight, new = Sight.objects.get_or_create(message=message, officer=officer)
    if not new:
        return
    for round in rounds:
        free = staff().exclude(sights__rounds=round)
        if free.filter(pk=officer.pk).exists() and free.count() <= DECIDERS:
            text = _(
                "If you saw this, fewer than two staff would be left to decide round %(round)s. "
                "Leave it to a colleague who has seen a form, or open another staff account."
            )
            raise OutOfOrder("too_few_deciders", text % {"round": round})
    sight.rounds.set(rounds)
    audit.record(OPENED(message=message, rounds=list(rounds) or None), actor=officer)


def has_opened(user: User, message: Message) -> bool:
    return has_seat(user) and message.sights.filter(officer=user).exists()


def require_opened(user: User, message: Message) -> None:
    require_seat(user)
    if not has_opened(user, message):
        raise NotPermitted("not_opened", _("Open this message first."))


def cover_of(user: User, message: Message) -> dict[str, Any]:
    """Sender, subject, text, and the names of the scans."""
    require_opened(user, message)
    audit.record_look(SAW_MESSAGE(message=message), actor=user)
    return envelopes.reopen_values(message.sealed, message, "cover")


def file_of(user: User, message: Message, number: int) -> bytes:
    require_opened(user, message)
    file = get_object_or_404(message.files, number=number)
    audit.record_look(SAW_FILE(file=file), actor=user)
    return envelopes.reopen(file.sealed, message, f"file {number}")


def stays_out(user: User, round: Round) -> bool:
    return Sight.objects.filter(officer=user, rounds=round).exists()


@receiver(taking_part)
def keep_the_desk_out(round: Round, actor: User, **_kwargs: Any) -> None:
    if stays_out(actor, round):
        text = _(
            "%(person)s has seen an emergency form that may be for round %(round)s, and takes no "
            "part in it. Two other staff have to propose and approve this step."
        )
        raise NotPermitted("saw_emergency_form", text % {"person": actor, "round": round})
