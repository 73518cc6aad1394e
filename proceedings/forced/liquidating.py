"""Forced liquidation: the order with its price limit, and the market's fills (Art. 72, 82)."""

from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import Case
from cases.services import keep_case, record_figures, take_case
from groundwork import clock, figures
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, Refusal, reading
from members.models import User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.forced import files, selectors
from proceedings.forced.models import Fill, ListedPosition, Order
from proceedings.forced.positions import require_step, take_position, typed_price

LONG = ListedPosition.Side.LONG

SELL = Phrase(
    "forced.order_to_sell",
    gettext_noop(
        "Order the market to sell %(lots)s lots of %(position)s at %(shown)s or more, by %(until)s."
    ),
)
BUY = Phrase(
    "forced.order_to_buy",
    gettext_noop(
        "Order the market to buy %(lots)s lots of %(position)s at %(shown)s or less, by %(until)s."
    ),
)
TO_FILL = Phrase("forced.to_fill", gettext_noop("The market closes %(lots)s lots of %(position)s"))
FILLED = Phrase(
    "forced.filled",
    gettext_noop(
        "Forced liquidation in case %(case)s closed %(lots)s lots of %(position)s. "
        "Lots still open: %(open)s."
    ),
)
STRIKE_OUT = Phrase(
    "forced.strike_out",
    gettext_noop("Strike out the fill %(reference)s of %(position)s, recorded in error."),
)
STRUCK_OUT = Phrase(
    "forced.struck_out",
    gettext_noop("A fill recorded in error was struck out: %(lots)s lots of %(position)s reopen."),
)


def _check_order(position: ListedPosition, lots: int, until: datetime) -> None:
    require_step(position, lots)
    if until <= clock.now():
        raise Invalid("past", _("The order's time must lie ahead."), field="until")


@transaction.atomic
def propose_order(
    *, actor: User, position: ListedPosition, lots: int, limit: str, until: datetime, reason: str
) -> Proposal:
    position = take_position(position.pk, position.case_id, actor)
    price = typed_price(limit, "limit")
    approvals.require_reason(reason, _("Say how the price limit was calculated (Art. 72, 82)."))
    _check_order(position, lots, until)
    step = (SELL if position.side == LONG else BUY)(
        position=position,
        position_id=position.pk,
        lots=lots,
        limit=str(price),
        shown=figures.price(price),
        until=until,
    )
    subject = position.get_absolute_url()
    return approvals.propose(
        step, actor=actor, subject=subject, case_id=position.case_id, reason=reason
    )


@approvals.carries_out(SELL)
@approvals.carries_out(BUY)
def _issue(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    position = take_position(step["position_id"], proposal.case_id, actor)
    _check_order(position, step["lots"], step["until"])
    keep_case(position.case)
    end_order(position)
    order = Order.objects.create(position=position, lots=step["lots"], limit=Decimal(step["limit"]))
    _set_deadline(order, step["until"])


def _set_deadline(order: Order, until: datetime) -> None:
    position = order.position
    deadlines.set_deadline(
        position.case,
        str(order),
        TO_FILL(lots=order.lots, position=position),
        due_at=until,
        article=gettext_noop("Art. 72, 82"),
        link=position.get_absolute_url(),
    )


def end_order(position: ListedPosition) -> None:
    if (order := position.order) and not order.ended_at:
        Order.objects.filter(pk=order.pk).update(ended_at=clock.now())
        deadlines.end(position.case, str(order))


class _Filling:
    """The fills of one position, checked one by one against its order, and then stored together."""

    def __init__(self, position: ListedPosition) -> None:
        if not (order := position.order) or not position.unfilled_lots:
            message = _("No order is waiting for fills in %(position)s (Art. 72, 82).")
            raise OutOfOrder("no_order", message % {"position": position})
        self.position, self.order, self.left = position, order, position.unfilled_lots
        self.references = {fill.reference.lower() for fill in position.fills}
        self.days: set[date] = set()
        self.fills: list[Fill] = []

    def add(self, reference: str, day: date, lots: int, price: Decimal) -> None:
        if reference.lower() in self.references:
            raise Invalid("duplicate", _("This trade is already recorded."), field="reference")
        if day not in self.days:
            self._check_day(day)
        limit, sells = self.order.limit, self.position.side == LONG
        if price < limit if sells else price > limit:
            message = _("The price is beyond the order's limit of %(limit)s (Art. 72, 82).")
            raise Invalid("beyond_limit", message % {"limit": figures.price(limit)}, field="price")
        if not 0 < lots <= self.left:
            message = _("The order has only %(left)s lots left to fill (Art. 72, 82).")
            raise Invalid("overfilled", message % {"left": self.left}, field="lots")
        self.left -= lots
        self.references.add(reference.lower())
        self.days.add(day)
        self.fills.append(
            Fill(order=self.order, reference=reference, date=day, lots=lots, price=price)
        )

    def _check_day(self, day: date) -> None:
        first = timezone.localdate(self.order.issued_at)
        if not first <= day <= timezone.localdate(clock.now()):
            message = _("The date must be from the order's, %(first)s, to today.")
            raise Invalid("invalid_date", message % {"first": first}, field="date")
        morning = timezone.make_aware(datetime.combine(day, time.min))
        deadlines.require_in_time(self.position.case, str(self.order), at=morning)

    def store(self, actor: User) -> Sequence[Fill]:
        position, case = self.position, self.position.case
        lots = sum(fill.lots for fill in self.fills)
        news = FILLED(case=case, position=position, lots=lots, open=position.open_lots - lots)
        Fill.objects.bulk_create(self.fills)
        if not self.left:
            deadlines.end(case, str(self.order))
        notify([case.defaulter_id], news, link=reverse("own-lots"))
        record_figures(case, news, actor)
        return self.fills


@transaction.atomic
def record_fill(
    *, actor: User, position: ListedPosition, reference: str, date: date, lots: int, price: str
) -> Fill:
    filling = _Filling(take_position(position.pk, position.case_id, actor))
    filling.add(reference, date, lots, typed_price(price, "price"))
    return filling.store(actor)[0]


@transaction.atomic
def load_fills(*, actor: User, case: Case, file: bytes) -> list[Fill]:
    """All the rows or none."""
    case = take_case(case, actor)
    positions = {str(each).lower(): each for each in selectors.positions().filter(case=case)}
    fillings: dict[int, _Filling] = {}
    with reading("file"), files.FILLS.read(file) as listing:
        for record in listing.records:
            row = record.values
            lots = listing.whole(record, "lots", files.LOTS)
            price = files.figure(listing, record, "price")
            if not (position := positions.get(f"{row['contract']}/{row['account']}".lower())):
                unknown = gettext_noop("The defaulter has no such position in this account.")
                listing.refuse(record, "contract", unknown)
            elif (row["side"] == "sell") != (position.side == LONG):
                opens = gettext_noop("A trade on this side would not close the position.")
                listing.refuse(record, "side", opens)
            else:
                try:
                    if position.pk not in fillings:
                        fillings[position.pk] = _Filling(position)
                    day = date.fromisoformat(row["date"])
                    fillings[position.pk].add(row["reference"], day, lots, price)
                except Refusal as refusal:
                    key = next(iter(refusal.fields), "")
                    listing.refuse(record, key, "%(cause)s", cause=refusal.message)
    return [fill for filling in fillings.values() for fill in filling.store(actor)]


@transaction.atomic
def propose_striking_out(*, actor: User, fill: Fill, reason: str) -> Proposal:
    position = take_position(fill.order.position_id, fill.order.position.case_id, actor)
    approvals.require_reason(reason, _("Say what is wrong with the fill."))
    _standing(position, fill.pk)
    return approvals.propose(
        STRIKE_OUT(reference=fill, position=position, position_id=position.pk, fill_id=fill.pk),
        actor=actor,
        subject=position.get_absolute_url(),
        case_id=position.case_id,
        reason=reason,
    )


def _standing(position: ListedPosition, fill_id: int) -> Fill:
    if not (fill := next((each for each in position.fills if each.pk == fill_id), None)):
        raise OutOfOrder("struck_out", _("This fill is already struck out."))
    return fill


@approvals.carries_out(STRIKE_OUT)
def _strike_out(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    position = take_position(step["position_id"], proposal.case_id, actor)
    fill, case = _standing(position, step["fill_id"]), position.case
    Fill.objects.filter(pk=fill.pk).update(struck_at=clock.now())
    if not fill.order.ended_at:
        _set_deadline(fill.order, case.deadlines.get(key=str(fill.order)).due_at)
    news = STRUCK_OUT(lots=fill.lots, position=position)
    notify([case.defaulter_id], news, link=reverse("own-lots"))
    record_figures(case, news, actor)
