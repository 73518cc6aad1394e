from collections.abc import Iterator

from django.utils.translation import gettext as _

from cases.models import Case
from cases.slots import UNFINISHED
from groundwork import figures
from groundwork.roles import STAFF, Role
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Task
from members.models import ListedProduct, User
from proceedings.futures import selectors
from proceedings.futures.models import DailyStatement, Transfer

State = Transfer.State


@FOOTER.add
def links(user: User) -> Iterator[Link]:
    if user.oversees or user.member_id:
        yield Link("futures", _("Futures clearing"))


@AGENDA.add
def margin_calls(user: User) -> Iterator[Task]:
    if not (user.member_id or user.role in STAFF):
        return
    for statement in selectors.standing_calls(user):
        if user.member_id:
            text = _("Meet your margin call of %(amount)s")
        elif statement.call == DailyStatement.Call.OVERDUE:
            text = _("Overdue: %(member)s has not met its margin call of %(amount)s")
        else:
            text = _("Record the payment of %(member)s against its margin call of %(amount)s")
        words = {"member": statement.member, "amount": figures.money(statement.outstanding)}
        yield Task(text % words, statement.get_absolute_url(), statement.day.calls_due_at)


@AGENDA.add
def transfers(user: User) -> Iterator[Task]:
    if user.role not in STAFF | {Role.CHIEF_OPERATOR}:
        return
    waiting = (State.APPLIED, State.MADE) if user.member_id else (State.AGREED,)
    for transfer in selectors.transfers_for(user).filter(state__in=waiting):
        to_agree = transfer.state == State.APPLIED and user.member_id == transfer.taker_id
        if to_agree or not user.member_id or transfer.awaits_confirmation_by(user.member_id):
            text = _("Position transfer %(transfer)s needs your answer") % {"transfer": transfer}
            yield Task(text, transfer.get_absolute_url())


def _is_futures_default(case: Case) -> bool:
    return case.service.product == ListedProduct.FUTURES and not case.is_assisted


@PANELS["case"].add
def account_of_the_defaulter(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and _is_futures_default(case):
        own = selectors.statements().filter(day__service=case.service, member=case.defaulter)
        context = {
            "statements": own.filter(day__published_at__isnull=False)[:5],
            "transfers": selectors.transfers().filter(service=case.service, giver=case.defaulter),
        }
        yield Panel("futures/panel.html", context)


@UNFINISHED.add
def transfers_ahead(case: Case) -> Iterator[str]:
    if _is_futures_default(case):
        own = Transfer.objects.filter(service=case.service, giver=case.defaulter)
        for transfer in own.filter(state__in=Transfer.AHEAD):
            yield _("Position transfer %(transfer)s has yet to be made.") % {"transfer": transfer}
