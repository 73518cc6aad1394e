"""Staff and the auditor see every day. A member sees its own published statements and transfers."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404

from cases.models import ZERO, Case
from groundwork.clock import ClockTimestamp
from members.models import ClearingService, ListedProduct, User
from proceedings.futures.models import CallPayment, DailyStatement, TradingDay, Transfer


def services() -> QuerySet[ClearingService]:
    return ClearingService.objects.filter(product=ListedProduct.FUTURES)


def days() -> QuerySet[TradingDay]:
    return TradingDay.objects.select_related("service").defer("input")


def day(day_id: int) -> TradingDay:
    return get_object_or_404(days(), pk=day_id)


def last_published(service_id: int) -> TradingDay | None:
    return days().filter(service=service_id, published_at__isnull=False).first()


def statements() -> QuerySet[DailyStatement]:
    later = TradingDay.objects.filter(
        service=OuterRef("day__service"), date__gt=OuterRef("day__date"), published_at__isnull=False
    )
    payments = CallPayment.objects.filter(statement=OuterRef("pk")).values("statement")
    paid = Subquery(payments.annotate(total=Sum("amount")).values("total"))
    judged: dict[str, Any] = {
        "paid": Coalesce(paid, ZERO),
        "superseded": Exists(later),
        "now": ClockTimestamp(),
    }
    found = DailyStatement.objects.select_related("member", "day__service").defer("day__input")
    return found.annotate(**judged)


def statements_for(user: User) -> QuerySet[DailyStatement]:
    if user.member_id:
        return statements().filter(member=user.member_id, day__published_at__isnull=False)
    return statements() if user.oversees else statements().none()


def statement_for(user: User, statement_id: int) -> DailyStatement:
    return get_object_or_404(statements_for(user), pk=statement_id)


def standing_calls(user: User) -> list[DailyStatement]:
    called = statements_for(user).filter(Q(superseded=False), margin_call__gt=0, case=None)
    return [statement for statement in called if statement.call_stands]


def own_input(statement: DailyStatement) -> dict[str, Any]:
    """The day's file with no other member in it. The market's trades are totals by price."""
    whole = statement.day.input
    own = [row for row in whole["members"] if row["id"] == statement.member.code]
    return {"contracts": whole["contracts"], "members": own}


def transfers() -> QuerySet[Transfer]:
    return Transfer.objects.select_related("service", "giver", "taker")


def transfers_for(user: User) -> QuerySet[Transfer]:
    if user.member_id:
        return transfers().filter(Q(giver=user.member_id) | Q(taker=user.member_id))
    return transfers() if user.oversees else transfers().none()


def transfer_for(user: User, transfer_id: int) -> Transfer:
    return get_object_or_404(transfers_for(user), pk=transfer_id)


def books_for(user: User, transfer: Transfer) -> dict[str, Any]:
    """The giver never sees what the taker already held."""
    return {
        code: books
        for code, books in transfer.books.items()
        if user.oversees or code == user.institution.code
    }


def open_case_of(service_id: int, member_id: int) -> Case | None:
    own = Case.objects.filter(service=service_id, defaulter=member_id, kind=Case.Kind.MEMBER)
    return own.filter(closed_at=None, discarded_at=None).first()
