"""Position transfer (Art. 53-57): applied for, agreed, approved, made, and confirmed."""

from datetime import date

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.selectors import members_in_default
from cases.slots import MILESTONES
from groundwork import clock, live
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, User
from members.notices import notify
from oversight import approvals, audit
from oversight.approvals import APPROVERS, CHIEF_OPERATORS
from oversight.models import Proposal
from proceedings.futures import books, selectors
from proceedings.futures.models import TradingDay, Transfer
from proceedings.futures.turns import lock_service, require_after_last_day

State = Transfer.State

APPLIED = Phrase(
    "transfer.applied",
    gettext_noop("%(giver)s applied to transfer its positions to %(taker)s on %(date)s."),
)
AGREED = Phrase(
    "transfer.agreed", gettext_noop("%(taker)s agreed to take the positions of %(giver)s.")
)
APPROVE = Phrase(
    "transfer.approve",
    gettext_noop(
        "Transfer the positions of %(giver)s to %(taker)s after the clearing of %(date)s."
    ),
)
APPROVED = Phrase(
    "transfer.approved",
    gettext_noop(
        "The positions of %(giver)s will pass to %(taker)s after the clearing of %(date)s."
    ),
)
MADE = Phrase(
    "transfer.made",
    gettext_noop(
        "The positions of %(giver)s, with their trading margin, have passed to %(taker)s."
    ),
)
CONFIRMED = Phrase(
    "transfer.confirmed",
    gettext_noop("%(member)s confirmed its figures before and after transfer %(transfer)s."),
)
STOPPED = Phrase(
    "transfer.stopped",
    gettext_noop("The transfer from %(giver)s to %(taker)s was stopped. Reason: %(reason)s"),
)
MILESTONES.update((APPLIED, APPROVED, MADE, STOPPED))


def _advance(transfer: Transfer, state: str, news: Phrase, actor: User, **more: object) -> Transfer:
    transfer.state = state
    transfer.save()
    parties = {"giver": transfer.giver, "taker": transfer.taker}
    sentence = news(transfer=transfer, date=transfer.date, **parties, **more)
    case = selectors.open_case_of(transfer.service_id, transfer.giver_id)
    audit.record(sentence, actor=actor, case_id=case.pk if case else None)
    notify([transfer.giver_id, transfer.taker_id], sentence, link=transfer.get_absolute_url())
    live.tell([live.OVERSEERS])
    return transfer


def _take(transfer: Transfer, actor: User, *states: str) -> Transfer:
    lock_service(transfer.service_id)
    transfer = selectors.transfer_for(actor, transfer.pk)
    if transfer.state not in states:
        message = _("This step does not fit the transfer's stage (Art. 53-57): %(state)s.")
        raise OutOfOrder("wrong_stage", message % {"state": transfer.get_state_display()})
    return transfer


def _taker_defaults(transfer: Transfer) -> bool:
    failed = members_in_default(transfer.service).filter(pk=transfer.taker_id).exists()
    return failed or bool(selectors.open_case_of(transfer.service_id, transfer.taker_id))


@transaction.atomic
def apply(
    *,
    actor: User,
    service: ClearingService,
    taker: str,
    ground: str,
    date: date,
    regulator_approval: str = "",
    client_notice: str = "",
) -> Transfer:
    """`taker` is an account number. The two documents are given by their references."""
    require_role(actor, CHIEF_OPERATORS)
    lock_service(service.pk)
    giver, last = actor.institution, selectors.last_published(service.pk)
    account = last and next((row for row in last.input["members"] if row["id"] == giver.code), None)
    if not (last and account and books.closing_books(last)[giver.code]["positions"]):
        raise OutOfOrder("no_positions", _("You held no position at the last clearing."))
    other = service.contributions.exclude(member=giver).filter(member__code__iexact=taker).first()
    if not other:
        message = _("Give the account number of another member of this service.")
        raise Invalid("not_a_member", message, field="taker")
    require_after_last_day(service.pk, date)
    is_broker = account["type"] == "ff"
    if ground == Transfer.Ground.BROKERAGE and not is_broker:
        message = _("This ground is for a futures firm only (Art. 53(1)).")
        raise Invalid("wrong_ground", message, field="ground")
    documents = {"regulator_approval": regulator_approval, "client_notice": client_notice}
    if is_broker and ground != Transfer.Ground.OTHER and not all(documents.values()):
        message = _("A futures firm needs this document on this ground (Art. 53).")
        missing = {name: [message] for name, given in documents.items() if not given}
        raise Invalid.of_fields("document_missing", missing)
    ahead = Transfer.objects.filter(service=service, state__in=Transfer.AHEAD)
    if ahead.filter(Q(giver__in=(giver, other.member)) | Q(taker=giver)).exists():
        message = _("One of the two members is in another transfer that has yet to be made.")
        raise OutOfOrder("transfer_under_way", message)
    transfer = Transfer(
        service=service, giver=giver, taker=other.member, ground=ground, date=date, **documents
    )
    return _advance(transfer, State.APPLIED, APPLIED, actor)


@transaction.atomic
def agree(*, actor: User, transfer: Transfer) -> Transfer:
    require_role(actor, CHIEF_OPERATORS)
    if actor.member_id != transfer.taker_id:
        raise NotPermitted("not_the_taker", _("Only the receiving member can agree (Art. 53)."))
    return _advance(_take(transfer, actor, State.APPLIED), State.AGREED, AGREED, actor)


@transaction.atomic
def stop(*, actor: User, transfer: Transfer, reason: str) -> Transfer:
    """Either member may until the exchange approves, and the exchange may until it is made."""
    require_role(actor, APPROVERS)
    approvals.require_reason(reason, _("Say why the transfer is stopped."))
    transfer = _take(transfer, actor, *(Transfer.AHEAD[:-1] if actor.member_id else Transfer.AHEAD))
    transfer.reason = reason
    return _advance(transfer, State.STOPPED, STOPPED, actor, reason=reason)


def _take_agreed(transfer: Transfer, actor: User, day: date) -> Transfer:
    transfer = _take(transfer, actor, State.AGREED)
    require_after_last_day(transfer.service_id, day)
    if _taker_defaults(transfer):
        raise OutOfOrder("taker_in_default", _("The receiving member is in default itself."))
    return transfer


@transaction.atomic
def propose_approval(*, actor: User, transfer: Transfer, date: date, reason: str) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say which documents you checked."))
    transfer = _take_agreed(transfer, actor, date)
    step = APPROVE(giver=transfer.giver, taker=transfer.taker, date=date, transfer_id=transfer.pk)
    return approvals.propose(step, actor=actor, subject=transfer.get_absolute_url(), reason=reason)


@approvals.carries_out(APPROVE)
def _approve(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    transfer = _take_agreed(Transfer.objects.get(pk=step["transfer_id"]), actor, step["date"])
    transfer.date = step["date"]
    _advance(transfer, State.APPROVED, APPROVED, actor)


def make_transfers(day: TradingDay, actor: User) -> None:
    """Art. 55. The caller holds the service's lock, and has just published the day."""
    due = selectors.transfers().filter(
        service=day.service, state=State.APPROVED, date__lte=day.date
    )
    for transfer in due.order_by("id"):
        held = books.closing_books(day)
        giver, taker = transfer.giver.code, transfer.taker.code
        if giver not in held or _taker_defaults(transfer):
            message = _(
                "Transfer %(transfer)s is due, but the giver has no account on this day, or the "
                "receiving member is in default. Stop the transfer, or upload the day again."
            )
            raise OutOfOrder("transfer_impossible", message % {"transfer": transfer})
        before = held.get(taker, books.EMPTY)
        transfer.day, transfer.books = (
            day,
            {
                giver: {"before": held[giver], "after": books.EMPTY},
                taker: {"before": before, "after": books.merged(before, held[giver])},
            },
        )
        _advance(transfer, State.MADE, MADE, actor)


@transaction.atomic
def confirm(*, actor: User, transfer: Transfer) -> Transfer:
    """Art. 57: it cannot be taken back."""
    require_role(actor, CHIEF_OPERATORS)
    transfer = _take(transfer, actor, State.MADE)
    if not transfer.awaits_confirmation_by(actor.member_id):
        raise OutOfOrder("already_confirmed", _("You have confirmed this already (Art. 57)."))
    setattr(transfer, f"{transfer.side_of(actor.member_id)}_confirmed_at", clock.now())
    both = transfer.giver_confirmed_at and transfer.taker_confirmed_at
    state = State.CONFIRMED if both else State.MADE
    return _advance(transfer, state, CONFIRMED, actor, member=actor.member)
