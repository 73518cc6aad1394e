"""Two officers key a message, each blind to the other. Only what they agree on has any effect."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from bidding import bids
from bidding.emergency import desk, envelopes
from bidding.emergency.models import CAUSES, Finding, Ground, Keying, Message
from bidding.models import Bid, Lot, Round
from bidding.offers import Offer, read_offer
from groundwork import live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, Refusal
from members.models import Member, User
from members.notices import notify
from oversight import audit

Result = Finding.Result

MAX_ROWS = 50
# These are for the officer to get past, and say nothing against the form.
PASSING_REFUSALS = {"override_required", "future_time", "broken_seal"}
# No other form, keyed sooner or later, could change these.
SETTLED_REFUSALS = {"too_late", "too_early", "not_invited", "round_cancelled", "already_unsealed"}
COMPARED = {
    "member": gettext_lazy("Member"),
    "lot": gettext_lazy("Lot"),
    "kind": gettext_lazy("The form asks for"),
    "prices": gettext_lazy("Price"),
    "volumes": gettext_lazy("Volume"),
    "ground": gettext_lazy("Ground"),
    "more": gettext_lazy("A further form follows in this message"),
}

KEYED = Phrase("emergency.keyed", gettext_noop("Keyed emergency message %(message)s."))
FOUND = Phrase(
    "emergency.found",
    gettext_noop(
        "Keyed emergency message %(message)s after %(first)s: %(result)s. Member: %(member)s. "
        "Lot: %(lot)s. Cause: %(cause)s."
    ),
)
TAKEN = Phrase(
    "notice.emergency_taken",
    gettext_noop(
        "Your emergency form for %(lot)s is taken as of %(received_at)s. Check its receipt, and "
        "tell the CCP at once if the form is not yours."
    ),
)
# It names no lot, since the sender may be one who is not to know of it.
NOT_TAKEN = Phrase(
    "notice.emergency_not_taken",
    gettext_noop(
        "Your emergency form, received at %(received_at)s, is not taken, and changes nothing. "
        "Cause: %(cause)s."
    ),
)
OVERLOOKED = Phrase(
    "notice.emergency_overlooked",
    gettext_noop(
        "Your emergency form for %(lot)s came in time, at %(received_at)s, but was found after "
        "the unsealing. It cannot win. It counts as your bid when losses are shared."
    ),
)


@dataclass(frozen=True)
class Keyed:
    """With no finding, the keying waits for a second. `differences` names fields, not values."""

    finding: Finding | None = None
    differences: Sequence[str] = ()


class BadRow(Invalid):
    def __init__(self, index: int, refusal: Invalid) -> None:
        text = _("Row %(row)s: %(problem)s") % {"row": index + 1, "problem": refusal.message}
        super().__init__(refusal.code, text, field="rows")


def _read_rows(lot: Lot, kind: str, rows: Sequence[tuple[str, str]]) -> list[Offer]:
    if kind == Bid.Kind.WITHDRAWAL and rows:
        raise Invalid("rows_given", _("A withdrawal has no price or volume."), field="rows")
    if kind == Bid.Kind.BID and not rows:
        raise Invalid("no_rows", _("Key the figures that the form shows."), field="rows")
    if len(rows) > (most := MAX_ROWS if lot.takes_volume else 1):
        text = _("Too many rows: a form for this lot has at most %(most)s.") % {"most": most}
        raise Invalid("too_many_rows", text, field="rows")
    offers = []
    for index, (price, volume) in enumerate(rows):
        try:
            offers.append(read_offer(lot, price, volume))
        except Invalid as refusal:
            raise BadRow(index, refusal) from refusal
    return offers


@transaction.atomic
def key_form(
    *,
    actor: User,
    message: Message,
    member: Member,
    lot: Lot,
    kind: str,
    rows: Sequence[tuple[str, str]] = (),
    checked: bool,
    more: bool = False,
    override: bool = False,
) -> Keyed:
    """`rows` are prices and volumes as typed. `checked` vouches for seal, sender and time."""
    desk.require_opened(actor, message)
    if lot.round.state == Round.State.DRAFT:
        raise Invalid("not_announced", _("This lot has not been announced."), field="lot")
    if not checked:
        text = _("Check seal, sender and time. If one is wrong, set the message aside.")
        raise Invalid("not_checked", text, field="checked")
    offers = _read_rows(lot, kind, rows)
    lock_case(lot.round.case_id)
    values = {
        "member": member.pk,
        "lot": lot.pk,
        "kind": kind,
        # As fractions, so that 99.5 and 99.50 agree.
        "prices": [
            None if row.price is None else [*row.price.as_integer_ratio()] for row in offers
        ],
        "volumes": [row.volume for row in offers],
        "more": more,
    }
    message.sights.get(officer=actor).rounds.add(lot.round_id)
    finding, differences = _key(actor, message, values)
    if finding and not differences:
        finding.member, finding.lot, finding.final = member, lot, not more
        finding.result, finding.cause = _enter(finding, member, lot, offers, override)
    return _conclude(finding, differences)


@transaction.atomic
def set_aside(
    *, actor: User, message: Message, ground: str, member: Member | None = None, more: bool = False
) -> Keyed:
    """It takes two as well, or one officer could make a bid disappear."""
    desk.require_opened(actor, message)
    values = {"member": member.pk if member else None, "ground": Ground(ground), "more": more}
    finding, differences = _key(actor, message, values)
    if finding and not differences:
        finding.member, finding.final = member or message.member, not more
        finding.result, finding.cause = Result.SET_ASIDE, ground
    return _conclude(finding, differences)


def _key(actor: User, message: Message, values: dict[str, Any]) -> tuple[Finding | None, list[str]]:
    """Store a keying. If it is a second one, compare it, and return an unsaved finding."""
    message = Message.objects.select_for_update(no_key=True).get(pk=message.pk)
    if not message.is_waiting:
        raise OutOfOrder("already_dealt_with", _("The desk has finished with this message."))
    first = message.first_keying
    sealed = envelopes.close_values(values, message, f"keying {actor.pk}")
    second = Keying.objects.create(message=message, officer=actor, sealed=sealed)
    live.tell([live.OVERSEERS])
    # The word of an officer who is since suspended, or off the desk, no longer counts as one.
    if not first or first.officer_id == actor.pk or not desk.has_seat(first.officer):
        audit.record(KEYED(message=message), actor=actor)
        return None, []
    earlier = envelopes.reopen_values(first.sealed, message, f"keying {first.officer_id}")
    finding = Finding(
        message=message, first=first, second=second, result=Result.DISAGREED, final=False
    )
    return finding, [name for name in COMPARED if earlier.get(name) != values.get(name)]


def _enter(
    finding: Finding, member: Member, lot: Lot, offers: list[Offer], override: bool
) -> tuple[Result, str]:
    message = finding.message
    if message.findings.filter(member=member, lot=lot).exclude(result=Result.REFUSED).exists():
        text = _("This message has already given that member's form for that lot.")
        raise OutOfOrder("keyed_before", text, field="lot")
    form: dict[str, Any] = {
        "officer": finding.second.officer,
        "lot": lot,
        "member": member,
        "received_at": message.received_at,
        "offers": offers,
    }
    try:
        try:
            with transaction.atomic():
                bids.take_emergency_form(**form, key=f"form-{message.uuid}", override=override)
            return Result.TAKEN, ""
        except Refusal as refusal:
            if refusal.code != "already_unsealed" or not offers:
                raise
        with transaction.atomic():
            bids.record_overlooked_form(**form)
        return Result.OVERLOOKED, ""
    except Refusal as refusal:
        if refusal.code in PASSING_REFUSALS:
            raise
        if refusal.code not in SETTLED_REFUSALS:
            _check_none_earlier(message, lot.round)
        return Result.REFUSED, refusal.code


def _check_none_earlier(message: Message, round: Round) -> None:
    """A withdrawal must not fail for want of a bid that is itself still in the queue."""
    if (
        earlier := Message.objects.waiting_for(round)
        .filter(received_at__lt=message.received_at)
        .first()
    ):
        text = _("Deal with %(message)s first. It came earlier, and this form may depend on it.")
        raise OutOfOrder("earlier_form_waiting", text % {"message": earlier})


def _conclude(finding: Finding | None, differences: list[str]) -> Keyed:
    if not finding:
        return Keyed()
    finding.save()
    lot, cause = finding.lot, CAUSES.get(finding.cause, finding.cause)
    entry = FOUND(
        message=finding.message,
        first=finding.first.officer,
        result=Result(finding.result).label,
        member=finding.member,
        lot=lot,
        cause=cause,
    )
    audit.record(entry, actor=finding.second.officer, case_id=lot.round.case_id if lot else None)
    if finding.member:
        received_at = finding.message.received_at
        if lot and finding.result != Result.REFUSED:
            phrase = TAKEN if finding.result == Result.TAKEN else OVERLOOKED
            notice, link = phrase(lot=lot, received_at=received_at), lot.round.get_absolute_url()
        else:
            notice, link = NOT_TAKEN(received_at=received_at, cause=cause), reverse("home")
        notify([finding.member.pk], notice, link=link)
    return Keyed(finding, differences)
