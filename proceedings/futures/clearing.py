"""A day's clearing: one officer uploads it, and it reaches the members when another agrees."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock, live
from groundwork.calendar import business_days_after
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from oversight.selectors import pending_for
from proceedings.futures import books, selectors, transferring
from proceedings.futures.models import DailyStatement, TradingDay
from proceedings.futures.reading import DayFiles
from proceedings.futures.turns import lock_service, require_after_last_day
from rulebooks.futures.accounts import Effect, Trade
from rulebooks.lots import TradeSide

OPENING = time(9)
AMOUNT_LIMIT = 10**18

UPLOADED = Phrase(
    "futures.uploaded",
    gettext_noop("Uploaded the clearing of %(service)s for %(date)s as a draft."),
)
PUBLISH = Phrase(
    "futures.publish",
    gettext_noop(
        "Publish the clearing of %(service)s for %(date)s. "
        "Margin calls: %(calls)s, for %(amount)s in all, due by %(due_at)s."
    ),
)
STATED = Phrase(
    "futures.stated", gettext_noop("Your statement in %(service)s for %(date)s is ready.")
)
CALLED = Phrase(
    "futures.called",
    gettext_noop("Margin call in %(service)s for %(date)s: pay %(amount)s by %(due_at)s."),
)


def _closing_positions(account: dict[str, Any]) -> dict[str, dict[str, int]]:
    closing = {}
    for key, position in account.get("positions", {}).items():
        lots = closing[key] = {side: position.get(side, 0) for side in books.SIDES}
        for trade in position.get("trades", []):
            made = Trade(
                TradeSide(trade["side"]), Effect(trade["effect"]), trade["lots"], Decimal()
            )
            lots[made.position_side] += made.lots_added
    return books.held(closing)


@transaction.atomic
def upload_day(
    *,
    actor: User,
    service: ClearingService,
    date: date,
    calls_due_at: datetime | None = None,
    **tables: bytes | None,
) -> TradingDay:
    """`tables` are by the names of `files.LAYOUTS`. It replaces the service's draft, if any."""
    require_role(actor, STAFF)
    lock_service(service.pk)
    if date > timezone.localdate(clock.now()):
        raise Invalid("future_date", _("This date lies in the future."), field="date")
    require_after_last_day(service.pk, date)
    morning = timezone.make_aware(datetime.combine(date, OPENING))
    if (calls_due_at := calls_due_at or business_days_after(morning, 1)) <= morning:
        message = _("Calls fall due after the day's clearing (Art. 42).")
        raise Invalid("invalid_date", message, field="calls_due_at")
    members = {
        row.member.code: row.member for row in service.contributions.select_related("member")
    }
    files = DayFiles({code.lower(): code for code in members}, tables)
    result = files.settle()
    for draft in selectors.days().filter(service=service, published_at=None):
        if pending_for(actor).filter(subject=draft.get_absolute_url()).exists():
            message = _("The draft of %(date)s is waiting for approval. Settle that first.")
            raise OutOfOrder("proposal_pending", message % {"date": draft.date})
        draft.delete()
    prices = {key: {"price": f"{p.price:f}", "rule": p.rule} for key, p in result.prices.items()}
    day = TradingDay.objects.create(
        service=service, date=date, calls_due_at=calls_due_at, input=files.document, prices=prices
    )
    statements = []
    for account in files.document["members"]:
        amounts = {
            key: getattr(result.members[account["id"]], key) for key in DailyStatement.FIGURES
        }
        if max(map(abs, amounts.values())) >= AMOUNT_LIMIT:
            message = _("The figures of %(member)s are too large to be right. Check the units.")
            raise Invalid("too_large", message % {"member": account["id"]})
        member, positions = members[account["id"]], _closing_positions(account)
        statements.append(DailyStatement(day=day, member=member, positions=positions, **amounts))
    DailyStatement.objects.bulk_create(statements)
    audit.record(UPLOADED(service=service, date=date), actor=actor)
    live.tell([live.OVERSEERS])
    return day


def _take_draft(day_id: int, service_id: int, reason: str) -> TradingDay:
    lock_service(service_id)
    if not (day := selectors.days().filter(pk=day_id, published_at=None).first()):
        raise OutOfOrder("not_a_draft", _("This day is already published, or was replaced."))
    if doubts := books.doubts(day):
        approvals.require_reason(reason, f"{doubts[0]} {_('To publish all the same, say why.')}")
    return day


@transaction.atomic
def propose_publishing(*, actor: User, day: TradingDay, reason: str = "") -> Proposal:
    require_role(actor, STAFF)
    day = _take_draft(day.pk, day.service_id, reason)
    calls = day.statements.filter(margin_call__gt=0).values_list("margin_call", flat=True)
    step = PUBLISH(
        service=day.service,
        date=day.date,
        calls=len(calls),
        amount=sum(calls, Decimal()),
        due_at=day.calls_due_at,
        day_id=day.pk,
        service_id=day.service_id,
    )
    return approvals.propose(step, actor=actor, subject=day.get_absolute_url(), reason=reason)


@approvals.carries_out(PUBLISH)
def _publish(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    day = _take_draft(step["day_id"], step["service_id"], proposal.reason)
    day.published_at = clock.now()
    day.save(update_fields=["published_at"])
    words = {"service": day.service, "date": day.date}
    for statement in day.statements.all():
        call = CALLED(**words, amount=statement.margin_call, due_at=day.calls_due_at)
        news = call if statement.margin_call else STATED(**words)
        notify([statement.member_id], news, link=statement.get_absolute_url())
    transferring.make_transfers(day, actor)
