"""Ending the defaulter's lots against other participants' (Art. 73-77, 79-80, 83-84)."""

import secrets
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import Case
from cases.services import keep_case, record_figures
from cases.signals import became_permanent
from cases.slots import MILESTONES
from groundwork import clock, figures
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder, reading
from members.models import ListedProduct, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.forced import files, shares
from proceedings.forced.liquidating import BUY, FILLED, SELL, end_order
from proceedings.forced.models import ListedPosition, Settlement, Share
from proceedings.forced.positions import require_step, take_position, typed_price

Kind = Settlement.Kind

KINDS: dict[str, tuple[Kind, ...]] = {
    ListedProduct.STANDARD_RATES: (Kind.FORCED, Kind.CASH),
    ListedProduct.COMMODITY: (Kind.FORCED, Kind.DELIVERY),
    ListedProduct.FUTURES: (),
}
MARGIN_LIMIT = 10**12

SETTLE = Phrase(
    "forced.settle",
    gettext_noop("%(method)s of %(lots)s lots of %(position)s at %(price)s. %(more)s"),
)
ORDER_OVER = Phrase("forced.order_over", gettext_noop("The order's time is over."))
ORDER_CANCELLED = Phrase(
    "forced.order_cancelled", gettext_noop("The market has cancelled the order before its time.")
)
OWES = Phrase("forced.owes", gettext_noop("Compensation of %(amount)s is due by %(due_at)s."))
SETTLED = Phrase(
    "forced.settled",
    gettext_noop(
        "%(method)s in case %(case)s ended %(lots)s lots of %(position)s at %(price)s. "
        "Compensation charged: %(charged)s."
    ),
)
AFFECTED = Phrase(
    "forced.affected",
    gettext_noop(
        "%(method)s in case %(case)s ended lots of %(contract)s that you or your clients held, "
        "at %(price)s."
    ),
)
TO_PAY = Phrase(
    "forced.to_pay", gettext_noop("%(member)s pays compensation of %(amount)s for %(position)s")
)
PAID = Phrase(
    "forced.paid",
    gettext_noop("The compensation of %(amount)s for %(position)s was paid (%(reference)s)."),
)
MILESTONES.update((SELL, BUY, FILLED, SETTLED))


def _take(position: ListedPosition, kind: Kind, actor: User) -> ListedPosition:
    # A failed delivery is dealt with at once, even in an operational default (Art. 6).
    position = take_position(position.pk, position.case_id, actor, operational=kind != Kind.FORCED)
    if kind not in KINDS[position.case.service.product]:
        message = _("%(method)s does not apply in this service (Art. 70, 79).")
        raise OutOfOrder("wrong_product", message % {"method": kind.label})
    return position


def _participants(case: Case) -> files.Participants:
    codes = case.service.contributions.values_list("member__code", flat=True)
    party = case.party if case.is_assisted else None
    return files.Participants({code.lower(): code for code in codes}, case.defaulter.code, party)


def _fraction(percent: str, field: str) -> str:
    if not 0 <= (figure := typed_price(percent, field)) <= 100:
        raise Invalid("invalid", _("Give a percentage from 0 to 100."), field=field)
    return f"{figure / 100:f}"


def _check(settlement: Settlement, position: ListedPosition, due_at: datetime | None) -> None:
    forced = settlement.kind == Kind.FORCED
    if forced and not position.unfilled_lots:
        message = _("Only lots that an order failed to close are settled by force (Art. 73, 83).")
        raise OutOfOrder("no_order", message)
    require_step(position, settlement.lots)
    if due_at and due_at <= clock.now():
        raise Invalid("past", _("The time to pay must lie ahead."), field="due_at")
    running = not deadlines.is_missed(position.case, str(position.order))
    if not forced and running and _takes_ordered_lots(settlement, position):
        message = _("Some of these lots are on order in the market (Art. 72, 82).")
        raise OutOfOrder("on_order", message)


def _takes_ordered_lots(settlement: Settlement, position: ListedPosition) -> bool:
    return settlement.lots > position.open_lots - position.unfilled_lots


def _draft(
    position: ListedPosition, kind: Kind, lots: int, price: str, previous_price: str
) -> Settlement:
    previous = typed_price(previous_price, "previous_price") if previous_price else None
    return Settlement(
        position=position,
        kind=kind,
        lots=lots,
        price=typed_price(price, "price"),
        previous_price=position.settled_price if previous is None else previous,
    )


def _propose(
    draft: Settlement,
    actor: User,
    reason: str,
    *,
    more: Sentence | None = None,
    due_at: datetime | None = None,
) -> Proposal:
    position = draft.position
    approvals.require_reason(reason, _("Say why these lots are settled in this way."))
    if (found := sum(share.lots for share in shares.work_out(draft))) < draft.lots:
        message = _(
            "The opposite positions in the file come to %(found)s lots, and %(lots)s are to be "
            "settled. Look for missing rows (Art. 74, 80, 84)."
        )
        raise Invalid("unbalanced", message % {"found": found, "lots": draft.lots}, field="file")
    draft.save()
    step = SETTLE(
        **_words(draft),
        more=more or OWES(amount=draft.charged, due_at=due_at),
        due_at=due_at,
        position_id=position.pk,
        settlement_id=draft.pk,
    )
    subject = position.get_absolute_url()
    return approvals.propose(
        step, actor=actor, subject=subject, case_id=position.case_id, reason=reason
    )


def _words(settlement: Settlement) -> dict[str, Any]:
    return {
        "method": Kind(settlement.kind).label,
        "lots": settlement.lots,
        "position": settlement.position,
        "price": figures.price(settlement.price),
    }


@transaction.atomic
def propose_forced_settlement(
    *,
    actor: User,
    position: ListedPosition,
    price: str,
    file: bytes,
    reason: str,
    previous_price: str = "",
    order_cancelled: bool = False,
) -> Proposal:
    """Settle all that the order left unfilled. `file` has the participants' trades."""
    position = _take(position, Kind.FORCED, actor)
    draft = _draft(position, Kind.FORCED, position.unfilled_lots, price, previous_price)
    _check(draft, position, None)
    over = deadlines.is_missed(position.case, str(position.order))
    if not (over or order_cancelled):
        message = _(
            "The order is still in the market (Art. 72, 82). Wait for its time to end, "
            "or confirm that the market has cancelled it."
        )
        raise OutOfOrder("order_running", message, field="order_cancelled")
    with reading("file"):
        participants = _participants(position.case).trades(file, position.contract)
    terms = {"side": position.side, "lots": draft.lots, "price": str(draft.price)}
    draft.inputs = {shares.FORCED: {**terms, "participants": participants}}
    return _propose(draft, actor, reason, more=ORDER_OVER() if over else ORDER_CANCELLED())


@transaction.atomic
def propose_cash_compensation(
    *,
    actor: User,
    position: ListedPosition,
    price: str,
    market_price: str,
    rate: str,
    passed_on: str,
    file: bytes,
    due_at: datetime,
    reason: str,
    previous_price: str = "",
) -> Proposal:
    """`file` has the counterparties of the failed delivery. The rates are in percent."""
    position = _take(position, Kind.CASH, actor)
    with reading("file"):
        held = _participants(position.case).holdings(file)
    draft = _draft(position, Kind.CASH, sum(held.values()), price, previous_price)
    terms = {
        "side": position.side,
        "multiplier": str(position.multiplier),
        "delivery_price": str(draft.price),
        "market_price": str(typed_price(market_price, "market_price")),
        "rate": _fraction(rate, "rate"),
        "passed_on": _fraction(passed_on, "passed_on"),
    }
    if draft.lots > position.open_lots:
        message = _("The file comes to %(found)s lots, and only %(open)s are open (Art. 75).")
        words = {"found": draft.lots, "open": position.open_lots}
        raise Invalid("unbalanced", message % words, field="file")
    _check(draft, position, due_at)
    draft.inputs = {shares.CASH: {**terms, "positions": held}}
    return _propose(draft, actor, reason, due_at=due_at)


@transaction.atomic
def propose_delivery_distribution(
    *,
    actor: User,
    position: ListedPosition,
    lots: int,
    price: str,
    margin: Decimal,
    rate: str,
    file: bytes,
    due_at: datetime,
    reason: str,
    previous_price: str = "",
) -> Proposal:
    """`file` has all opposite positions. `margin` is for one lot, and `rate` in percent."""
    position = _take(position, Kind.DELIVERY, actor)
    draft = _draft(position, Kind.DELIVERY, lots, price, previous_price)
    if not 0 <= margin < MARGIN_LIMIT:
        message = _("Give the margin of one lot, as an amount of zero or more.")
        raise Invalid("invalid", message, field="margin")
    with reading("file"):
        held = _participants(position.case).holdings(file)
    draft.inputs = {
        shares.DRAW: {"lots": lots, "positions": held},
        shares.COMPENSATION: {"margin": str(margin), "rate": _fraction(rate, "rate")},
    }
    _check(draft, position, due_at)
    return _propose(draft, actor, reason, due_at=due_at)


def _abandon(proposal: Proposal, actor: User) -> None:
    Settlement.objects.filter(pk=proposal.sentence["settlement_id"]).delete()


@approvals.carries_out(SETTLE, abandon=_abandon)
def _settle(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    position = take_position(step["position_id"], proposal.case_id, actor, operational=True)
    case, settlement = position.case, Settlement.objects.get(pk=step["settlement_id"])
    forced, order = settlement.kind == Kind.FORCED, position.order
    reordered = order and order.issued_at > proposal.proposed_at
    if forced and (reordered or settlement.lots != position.unfilled_lots):
        message = _("The order or its fills have changed since this was proposed.")
        raise OutOfOrder("proposal_outdated", message)
    _check(settlement, position, step["due_at"])
    if forced or _takes_ordered_lots(settlement, position):
        end_order(position)
    if settlement.kind == Kind.DELIVERY:
        # Drawn only now, so that nobody can try seeds until one suits (Art. 80(iii)).
        settlement.seed = secrets.token_hex(16)
    taken = shares.work_out(settlement)
    settlement.done_at = clock.now()
    settlement.save()
    Share.objects.bulk_create(taken)
    keep_case(case)
    if settlement.charged and not case.permanent_at:
        deadlines.set_deadline(
            case,
            str(settlement),
            TO_PAY(member=case.defaulter, amount=settlement.charged, position=position),
            due_at=step["due_at"],
            article=gettext_noop("Art. 76, 77, 79"),
            link=reverse("own-lots"),
            member=case.defaulter,
        )
    words = _words(settlement)
    theirs = AFFECTED(
        case=case, contract=position.contract, method=words["method"], price=words["price"]
    )
    notify({share.member_id for share in taken}, theirs, link=reverse("own-lots"))
    news = SETTLED(**words, case=case, charged=settlement.charged, seed=settlement.seed)
    notify([case.defaulter_id], news, link=reverse("own-lots"))
    record_figures(case, news, actor)


@receiver(became_permanent)
def _stop_waiting_for_a_defaulter(case: Case, **_kwargs: Any) -> None:
    """Its resources now pay the compensation, its clients' too (Art. 76, 77)."""
    own = {"position__case__service": case.service, "position__case__defaulter": case.defaulter}
    for settlement in Settlement.objects.filter(**own).defer("inputs"):
        deadlines.end(settlement.position.case, str(settlement))


@transaction.atomic
def record_payment(
    *, actor: User, settlement: Settlement, amount: Decimal, reference: str
) -> Settlement:
    case_id = settlement.position.case_id
    position = take_position(settlement.position_id, case_id, actor, operational=True)
    owed = Settlement.objects.filter(pk=settlement.pk).first()
    if not (owed and owed.is_owed):
        raise OutOfOrder("nothing_owed", _("No compensation is owed for this settlement."))
    if amount != owed.charged:
        message = _("The compensation is paid in full, and it is %(amount)s (Art. 76, 77).")
        words = {"amount": figures.money(owed.charged)}
        raise Invalid("wrong_amount", message % words, field="amount")
    owed.paid_at, owed.payment_reference = clock.now(), reference
    owed.save(update_fields=["paid_at", "payment_reference"])
    deadlines.end(position.case, str(owed))
    news = PAID(amount=amount, position=position, reference=reference)
    notify([position.case.defaulter_id], news, link=reverse("own-lots"))
    record_figures(position.case, news, actor)
    return owed
